title: Freight scheduling, the paper's example
backends: [highs]
limits: {time: 3600, memory: 4096}

experiments:
  tables-1-and-2:
    problem: freight
    tables: [table1, table2, table3, network]
    instances:
      - {generator: grid, settings: {max_legs: [12, 9, 15]}}
    algorithms:
      - exact
      - {name: decomposition, parameters: {split: [latest, earliest], periods: [6, 12, 24]}}
  table-3:
    problem: freight
    instances:
      - {generator: grid, settings: {max_legs: 12}}
    algorithms:
      - {name: decomposition, parameters: {periods: 4}}
      - {name: decomposition, parameters: {acceleration: 0.5}}
