title: Tuning six parameters whose best values are planted
problem: planted/planted.py
instances:
  generator: random
  parameters: {seed: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19]}
limits: {time: 10, memory: 1024}
tune:
  space:
    parameters:
      cooling: {low: 1, high: 10000, log: true}
      rate: {low: 0.0001, high: 1, log: true}
      share: {low: 0, high: 1}
      depth: {low: 0, high: 20}
      order: [first, random, best]
      restarts: [true, false]
  test: 0.5
  budget: {runs: 500}
