# The paper prints no experiment; this compares its programme with the other methods.
title: "A single track with a siding: time against the number of trains"
limits: {time: 20, memory: 2048}
experiments:
  three-methods:
    problem: siding
    instances:
      - generator: random
        parameters: {trains: [4, 6, 8], seed: [0, 1, 2]}
        settings: {criterion: [total-time, max-lateness]}
    algorithms: [exact, dp, milp]
    tables: [growth]
  programmes:
    problem: siding
    instances:
      - generator: random
        parameters: {trains: [10, 20, 30, 40], seed: [0, 1, 2]}
    algorithms: [exact, dp]
    tables: [growth]
