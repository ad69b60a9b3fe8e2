title: A single track with a siding and two speeds, beside CP-SAT
problem: siding
instances:
  generator: random
  parameters: {trains: 300, seed: [0, 1, 2, 3, 4]}
  settings: {ordinary_time_a: 17, ordinary_time_b: 11, criterion: [total-time, max-lateness]}
algorithms: [exact, cpsat]
limits: {time: 10, memory: 4096}
