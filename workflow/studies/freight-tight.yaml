title: Freight scheduling where a transport has room for one or two cargo
problem: freight
instances:
  - generator: random
    parameters: {places: 30, cargo: 200, transports: 1500, capacity: 3, seed: [0, 1, 2, 3, 4]}
algorithms: [exact]
limits: {time: 60, threads: 1, memory: 4096}
tables: [cases]
