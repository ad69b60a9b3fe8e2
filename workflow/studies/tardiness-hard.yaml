title: Weighted tardiness with times in seconds, and on a busy machine
problem: tardiness
instances:
  - generator: tightness
    parameters: {jobs: 100, processing: 6000, tardiness: [0.4, 0.6, 0.8], seed: &seeds [0, 1, 2, 3, 4]}
  - generator: arrivals
    parameters: {jobs: 150, load: 0.8, seed: *seeds}
algorithms: [exact]
limits: {time: 10, threads: 1, memory: 4096}
