# yaml-language-server: $schema=../../catalog.schema.json
# A hard quota each month. No plan has "overage", so credits cannot buy more.
currency: usd
meters:
  chats: { name: Chats, usageType: chat }
products:
  assistant: { name: Assistant, defaultPlan: taster }
plans:
  taster:
    name: Taster
    rank: 0
    products:
      assistant:
        limits: { chats: 10 }
  plus:
    name: Plus
    rank: 10
    price: { month: 20 }
    products:
      assistant:
        limits: { chats: 1000 }
