title: Aggregation, lines of 40 blocks
problem: aggregation
instances:
  - {generator: random, parameters: {products: 3, intervals: 6, blocks: 40, seed: [0, 1, 2, 3, 4]}}
algorithms: [exact, fixing]
limits: {time: 60, threads: 1, memory: 4096}
tables: [methods]
