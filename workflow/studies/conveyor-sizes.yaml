title: Recursive conveyors of 1,000 nodes
problem: conveyor
instances:
  - {generator: random, parameters: {nodes: 1000, seed: [0, 1, 2, 3, 4]}}
algorithms: [exact, ilp]
tables: [scaling]
