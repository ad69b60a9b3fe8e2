title: Freight scheduling on small networks, and the paper's base setting
backends: [highs]
limits: {time: 120, memory: 4096}

experiments:
  example:
    problem: freight
    tables: [table2, table3, network]
    instances:
      - {generator: grid, settings: {max_legs: 12}}
    algorithms: [exact, decomposition]
  irregular:
    problem: freight
    instances:
      - {generator: random, parameters: {cargo: [12, 24], seed: [0, 1]}}
    algorithms:
      - exact
      - milp
      - {name: decomposition, parameters: {split: [latest, earliest, pairs], periods: 2}}
