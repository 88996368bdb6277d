export interface ProductTerms {
  /** The hub chooses it, so that asking twice makes one product. */
  id: string;
  name: string;
  plan: string;
}

export interface PriceTerms {
  lookupKey: string;
  product: ProductTerms;
  amountMicros: bigint;
  currency: string;
  /** Null for a single payment. */
  interval: 'month' | 'year' | null;
  version: number;
}

/** The provider's copy of the catalog. Every call may be repeated. */
export abstract class PriceProvider {
  /** The id of the price with the lookup key, which is made if need be, as its product is. */
  abstract ensurePrice(terms: PriceTerms): Promise<string>;

  /** Makes the product, or gives the one that is there this name and state. An inactive one is archived. */
  abstract putProduct(terms: ProductTerms, isActive: boolean): Promise<void>;

  /** The id of the active promotion code that a customer typed, if there is one. */
  abstract findPromotionCode(code: string): Promise<string | null>;
}
