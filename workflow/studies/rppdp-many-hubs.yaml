title: RPPDP, generated cases of 120 clusters and 120 hubs
problem: rppdp
instances:
  - {generator: random, parameters: {clusters: 120, hubs: 120, plans: 3, seed: [0, 1, 2, 3, 4]}}
algorithms: [exact, {name: alns, limits: {time: 10}}]
limits: {time: 60, threads: 1, memory: 4096}
