title: Freight scheduling, the paper's example and networks ten times its size
limits: {memory: 4096}

experiments:
  example:
    problem: freight
    instances:
      - {generator: grid}
    algorithms: [exact, {name: decomposition, limits: {time: 900}}]
    tables: [cases]
  large:
    problem: freight
    instances:
      - generator: grid
        parameters: {rows: 25, columns: 40, flows: 20, weight_spread: 0.5}
      - generator: random
        parameters: {places: 1000, cargo: 2400, transports: 350000, horizon: 1440, max_legs: 12, capacity: 3}
    limits: {time: 120}
