title: Weighted tardiness, 200 jobs in 10 s
problem: tardiness
instances:
  - generator: random
    parameters: {jobs: 200, processing: [10, 30, 3600], seed: [0, 1, 2, 3, 4]}
algorithms: [exact, local-search]
limits: {time: 10, threads: 1, memory: 4096}
tables: [sizes]
