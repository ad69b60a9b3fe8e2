title: The exact methods at ten times the usual size, with optional features on
limits: {time: 20, memory: 4096}

experiments:
  aggregation:
    problem: aggregation
    instances:
      generator: random
      parameters: {blocks: 40, products: 3, intervals: 6, seed: &seeds [0, 1, 2, 3, 4]}
  balls:
    problem: balls
    instances:
      generator: random
      parameters: {balls: 30000, dimension: 3, seed: *seeds}
  conveyor:
    problem: conveyor
    instances:
      generator: random
      parameters: {nodes: 10000, seed: *seeds}
  ebus:
    problem: ebus
    instances:
      generator: random
      parameters: {routes: 60, depots: 2, links_per_site: 2, seed: *seeds}
      settings: {headways: whole}
  freight:
    problem: freight
    instances:
      generator: grid
      parameters: {columns: 100, flows: 20, weight_spread: 0.5, seed: *seeds}
  inventory:
    problem: inventory
    instances:
      generator: random
      parameters: {products: 3200, periods: 60, seed: *seeds}
      settings: {capital_share: 0.5, credit_rate: 0.001}
  pricing:
    problem: pricing
    instances:
      generator: random
      parameters: {sites: 40, customers: 1000, seed: *seeds}
      settings: {share: 0.5}
  region:
    problem: region
    instances:
      generator: random
      parameters: {jobs: 10000, spread: 1000000, width: 2000, fixed: 0.1, seed: *seeds}
  rppdp:
    problem: rppdp
    instances:
      generator: random
      parameters: {clusters: 120, hubs: 120, plans: 3, decimals: 2, seed: *seeds}
  siding:
    problem: siding
    instances:
      generator: random
      parameters: {trains: 300, seed: *seeds}
      settings: {ordinary_time_a: 17, ordinary_time_b: 11}
  station:
    problem: station
    instances:
      generator: random
      parameters: {switches: 1000, requests: 300, seed: *seeds}
  tardiness:
    problem: tardiness
    instances:
      generator: random
      parameters: {jobs: 200, processing: 100, shortest: 1, seed: *seeds}
