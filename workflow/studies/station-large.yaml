title: Stations of 1,000 switches and 300 requests
problem: station
instances:
  - generator: random
    parameters: {switches: 1000, requests: 300, seed: [0, 1, 2, 3, 4]}
algorithms: [exact, annealing, passability]
backends: [highs]
limits: {time: 5, memory: 4096, threads: 1}
