title: Inventory, 40,000 products by capital, kind of demand and currency
problem: inventory
instances:
  - generator: random
    parameters: {products: 40000, periods: [0, 30], money_scale: [1, 1000]}
    settings: {capital_share: [0.2, 0.8]}
limits: {time: 5}
tables: [cases]
