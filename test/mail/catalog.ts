export const BRAND = 'Tools & <i>Co</i>';

export function mailCatalog({ price = 0.04, mail = '{}' } = {}) {
  return `
currency: usd
brand: { name: "${BRAND}", url: "https://example.com", color: "#0b7a5c", supportEmail: help@example.com }
mail: ${mail}
credits: { amounts: [25], lowBalance: 1 }
meters:
  minutes: { name: Minutes }
  files: { name: Files, kind: gauge }
rates:
  flat:
    minutes: { price: ${price} }
  tiered:
    minutes: { per: 100, volume: [{ upTo: 1000, price: 2 }, { price: 0.0000005 }] }
products:
  app: { name: App, defaultPlan: free }
plans:
  free:
    name: Free
    rank: 0
    overage: { rates: flat }
    products: { app: { limits: { minutes: 100, files: 10 } } }
  pro:
    rank: 1
    overage: { rates: flat }
    products: { app: { limits: { minutes: 200 } } }
  team:
    rank: 2
    price: { month: 29 }
    overage: { rates: tiered, pay: invoice }
    products: { app: { limits: { minutes: 1000 } } }
`;
}
