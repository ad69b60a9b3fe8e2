# The paper prints no experiment: its station, then stations of growing size.
title: Routes through a railway station
problem: station
instances:
  - generator: paper
    parameters: {seed: [0, 1, 2, 3, 4]}
  - generator: random
    parameters: {switches: 25, requests: 10, seed: [0, 1, 2, 3, 4]}
  - generator: random
    parameters: {switches: 50, requests: 20, seed: [0, 1, 2, 3, 4]}
  - generator: random
    parameters: {switches: 100, requests: 30, seed: [0, 1, 2, 3, 4]}
  - generator: random
    parameters: {switches: 200, requests: 45, seed: [0, 1, 2, 3, 4]}
  - generator: random
    parameters: {switches: 400, requests: 60, seed: [0, 1, 2, 3, 4]}
algorithms: [exact, passability, lifecycle]
backends: [highs]
limits: {time: 60, memory: 2048}
tables: [terms, methods]
