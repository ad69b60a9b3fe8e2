title: Electric buses, cities of 20 routes to within 1 % of the bound
problem: ebus
instances:
  - {generator: random, parameters: {routes: 20, depots: 3, seed: [0, 1, 2, 3, 4]}}
algorithms:
  - {name: exact, parameters: {gap: 0.01}}
limits: {time: 120, memory: 2048}
tables: [cases]
