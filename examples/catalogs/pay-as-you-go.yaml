# yaml-language-server: $schema=../../catalog.schema.json
# No base price and nothing included. The checkout saves a card, and each month's calls are invoiced afterwards.
currency: usd
meters:
  calls: { name: Calls, usageType: call }
rates:
  per_call:
    calls: { price: 0.001 }
products:
  api: { name: API }
plans:
  metered:
    name: Pay as you go
    rank: 10
    price: { month: 0 }
    overage: { rates: per_call, pay: invoice }
    products:
      api:
        limits: { calls: 0 }
