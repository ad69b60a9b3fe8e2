title: "Optimality regions: the paper's examples, and the best order against the midpoint rule"
limits: {time: 60, memory: 2048}
experiments:
  examples:
    problem: region
    instances:
      - generator: example
        parameters: {number: 1}
        settings:
          order:
            - 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18
            - 1,2,3,6,5,4,7,8,9,10,11,12,13,14,15,16,17,18
      - generator: example
        parameters: {number: [2, 3]}
        settings: {order: "1,2,3,4,5,6,7,8,9,10"}
    algorithms: [exact, algorithm2]
    tables: [examples]
  orders:
    problem: region
    instances:
      - generator: random
        parameters: {jobs: [4, 8, 12, 200], spread: [200, 2000], width: 1000, seed: [0, 1, 2, 3, 4]}
      - generator: example
        parameters: {number: 1}
    algorithms: [exact, midpoint]
    tables: [simulation]
