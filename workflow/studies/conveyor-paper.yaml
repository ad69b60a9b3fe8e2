# The paper's five examples; it prints no experiment, so random conveyors show the growth of time.
title: Recursive conveyors, the paper's examples
backends: [highs, scip, gurobi]
limits: {time: 60, memory: 2048}

experiments:
  examples:
    problem: conveyor
    instances:
      - {generator: example, parameters: {number: [1, 2, 3, 4, 5]}}
    algorithms: [exact, ilp, single-kits]
    tables: [examples]
  sizes:
    problem: conveyor
    instances:
      - {generator: random, parameters: {nodes: [10, 100, 1000], seed: [0, 1, 2]}}
    algorithms: [exact, ilp, single-kits]
    tables: [scaling]
