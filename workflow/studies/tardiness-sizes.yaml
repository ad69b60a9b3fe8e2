title: Weighted tardiness, the exact method by number and length of jobs
problem: tardiness
instances:
  - generator: random
    parameters: {jobs: [100, 200], processing: [10, 3600], seed: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]}
limits: {time: 60, memory: 2048}
tables: [sizes]
