title: Tuning SCIP on knapsack problems with ten rows
problem: mip
instances:
  generator: random
  parameters:
    variables: 300
    rows: 10
    seed: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23]
backends: [scip]
limits: {time: 20}
tune:
  test: 0.5
  budget: {seconds: 300}
