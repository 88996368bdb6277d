# yaml-language-server: $schema=../../catalog.schema.json
# A trial that asks for no card, and a value that the product reads from the plan.
currency: usd
meters:
  connected_accounts: { name: Connected accounts, usageType: connected_account, kind: gauge }
products:
  insights: { name: Insights, defaultPlan: basic }
plans:
  basic:
    name: Basic
    rank: 0
    products:
      insights:
        limits: { connected_accounts: 1 }
        values: { retention_days: 7 }
  growth:
    name: Growth
    rank: 10
    price: { month: 19.99 }
    trialDays: 7
    trialNeedsCard: false
    products:
      insights:
        limits: { connected_accounts: 3 }
        values: { retention_days: 30 }
  scale:
    name: Scale
    rank: 20
    price: { month: 49.99 }
    trialDays: 7
    trialNeedsCard: false
    products:
      insights:
        limits: { connected_accounts: 10 }
        values: { retention_days: 90 }
