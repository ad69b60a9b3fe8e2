title: "Optimality regions: the true volume of 1,000 jobs against the paper's formula"
problem: region
instances:
  - generator: random
    parameters: {jobs: 1000, spread: 100000, width: 2000, seed: [0, 1, 2, 3, 4]}
    settings: {midpoint_order: true}
algorithms: [exact, algorithm2]
limits: {time: 10, threads: 1, memory: 4096}
tables: [cases]
