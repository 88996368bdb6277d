# yaml-language-server: $schema=../../catalog.schema.json
# Each plan raises the limits and switches on more features.
currency: usd
meters:
  items: { name: Items, usageType: item, kind: gauge }
  workspaces: { name: Workspaces, usageType: workspace, kind: gauge }
products:
  board: { name: Board, defaultPlan: starter }
plans:
  starter:
    name: Starter
    rank: 0
    products:
      board:
        limits: { items: 5, workspaces: 1 }
  pro:
    name: Pro
    rank: 10
    price: { month: 15 }
    products:
      board:
        limits: { items: 100, workspaces: 3 }
        features: [api, analytics]
  business:
    name: Business
    rank: 20
    price: { month: 79, year: 790 }
    products:
      board:
        limits: { items: unlimited, workspaces: unlimited }
        features: [api, analytics, custom_integrations]
