// The names in a catalog. They are any text, until the file from `billing-hub catalog types` fills in the interface.
declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- It exists to be merged with.
  interface BillingHubCatalog {}
}

type Products = BillingHubCatalog extends { products: infer Known }
  ? Known
  : Record<string, { usageType: string; feature: string }>;

export type Product = Extract<keyof Products, string>;
export type Plan = BillingHubCatalog extends { plan: infer Known } ? Known & string : string;
export type UsageType<Own extends Product = Product> = Products[Own] extends { usageType: infer Known }
  ? Known & string
  : string;
export type Feature<Own extends Product = Product> = Products[Own] extends { feature: infer Known }
  ? Known & string
  : string;
