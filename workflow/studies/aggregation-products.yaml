title: Aggregation, lines of 6 to 8 products over 8 intervals
problem: aggregation
instances:
  - {generator: random, parameters: {products: [6, 7, 8], intervals: 8, seed: [0, 1, 2, 3, 4]}}
algorithms: [exact]
limits: {time: 30, threads: 1, memory: 4096}
