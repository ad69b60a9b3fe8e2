title: Aggregation, the exact method and sequential fixing on a small and a large line
problem: aggregation
instances:
  - {generator: random, parameters: {products: 3, intervals: 6, blocks: 8, seed: [0, 1, 2]}}
  - {generator: random, parameters: {products: 8, intervals: 12, blocks: 30, seed: [0, 1, 2]}}
algorithms: [exact, fixing]
limits: {time: 60, memory: 2048}
tables: [methods]
