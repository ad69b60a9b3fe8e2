title: "Optimality regions: the volume of 1,000 jobs, proofs for 12, and orders for 200"
limits: {time: 60}

experiments:
  volumes:
    problem: region
    instances:
      - {generator: random, parameters: {jobs: 1000, spread: 100000, width: 2000}}
      - {generator: random, parameters: {jobs: 1000, spread: [1000000, 0], width: 1000000}}
      # [j, j + 1500] is the most work: 2,000 cells, and every job overlaps every other.
      - {files: [region/staggered.csv]}
    algorithms: [midpoint]
    limits: {time: 600}
    tables: [cases]
  proofs:
    problem: region
    instances:
      - {generator: random, parameters: {jobs: 12, spread: [1000, 100, 0], width: 1000, seed: [0, 1, 2]}}
      # All orders have nearly the same volume, and no pair is settled in advance.
      - {files: [region/nearly-equal.csv]}
  orders:
    problem: region
    instances:
      - {generator: random, parameters: {jobs: 200, spread: [10000, 1000, 0], width: 1000}}
    algorithms: [exact, midpoint]
