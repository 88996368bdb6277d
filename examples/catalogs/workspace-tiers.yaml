# yaml-language-server: $schema=../../catalog.schema.json
# Tiers for a workspace, which turns read-only when its subscription ends.
currency: usd
meters:
  players: { name: Players, usageType: player, kind: gauge }
  games: { name: Games, usageType: game }
products:
  league: { name: League, defaultPlan: solo }
plans:
  # Without a price it is not for sale. The product asks for the feature "edit" before each change.
  read_only:
    name: Read-only
    rank: 1
    products:
      league:
        limits: { players: 0, games: 0 }
  solo:
    name: Solo
    rank: 0
    products:
      league:
        limits: { players: 1, games: 5 }
        features: [edit]
  family:
    name: Family
    rank: 10
    price: { month: 9 }
    endsTo: read_only
    products:
      league:
        limits: { players: 3, games: 20 }
        features: [edit]
  club:
    name: Club
    rank: 20
    price: { month: 29 }
    endsTo: read_only
    products:
      league:
        limits: { players: 10, games: 200 }
        features: [edit]
  federation:
    name: Federation
    rank: 30
    price: { month: 49 }
    endsTo: read_only
    products:
      league:
        limits: { players: unlimited, games: unlimited }
        features: [edit]
