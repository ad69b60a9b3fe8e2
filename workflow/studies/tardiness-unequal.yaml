title: Weighted tardiness of jobs with lengths from 1 to 100
problem: tardiness
instances:
  - generator: random
    parameters: {jobs: [20, 40], processing: 100, shortest: 1, ordered: false, seed: [0, 1, 2, 3, 4]}
algorithms: [exact, local-search, left-shifts]
limits: {time: 60, memory: 2048}
tables: [scaling]
