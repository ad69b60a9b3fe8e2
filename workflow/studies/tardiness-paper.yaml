# The paper's 31 instances, then its generator at sizes where its methods give out.
title: Weighted tardiness, the paper's experiment
limits: {time: 60, memory: 2048}

experiments:
  printed:
    problem: tardiness
    instances:
      - generator: printed
        parameters:
          case: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23,
                 24, 25, 26, 27, 28, 29, 30, 31]
    algorithms:
      - exact
      - {name: branch-and-bound, parameters: {property1: [false, true]}}
    tables: [paper-table]
  sizes:
    problem: tardiness
    instances:
      - {generator: random, parameters: {jobs: [10, 15, 20, 25], processing: 30, seed: [0, 1, 2]}}
    algorithms:
      - exact
      - subset-dp
      - subset-assignment
      - branch-and-bound
      - interval-dp
      - relaxation
      - {name: local-search, parameters: {moves: [left, right, swap, "left,right,swap"]}}
    tables: [scaling]
  large:
    problem: tardiness
    instances:
      - {generator: random, parameters: {jobs: [100, 200], processing: [10, 3600], seed: [0, 1, 2]}}
    algorithms: [exact, local-search, relaxation]
    tables: [scaling]
  maxima:
    problem: tardiness
    instances:
      - generator: random
        parameters: {jobs: [20, 40], processing: 30, seed: [0, 1, 2]}
        settings: {objective: [max-makespan, max-completion, max-late]}
    algorithms: [exact, algorithm1]
    tables: [scaling]
