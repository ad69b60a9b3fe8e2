title: Stations of 100 switches and 30 requests, in seven shapes
problem: station
instances:
  - generator: random
    parameters: {switches: 100, requests: 30, tracks: 2, throats: 10, seed: [0, 1, 2, 3, 4]}
    settings: {objective: [weight, count]}
  - generator: random
    parameters: {switches: 100, requests: 30, tracks: 4, throats: 2, seed: [0, 1, 2, 3, 4]}
    settings: {objective: [weight, count]}
  - generator: random
    parameters: {switches: 100, requests: 30, tracks: 5, throats: 6, seed: [0, 1, 2, 3, 4]}
    settings: {objective: [weight, count]}
  - generator: random
    parameters: {switches: 100, requests: 30, tracks: 7, throats: 4, seed: [0, 1, 2, 3, 4]}
    settings: {objective: [weight, count]}
  - generator: random
    parameters: {switches: 100, requests: 30, tracks: 10, throats: 2, seed: [0, 1, 2, 3, 4]}
    settings: {objective: [weight, count]}
  - generator: random
    parameters: {switches: 100, requests: 30, tracks: 14, throats: 1, seed: [0, 1, 2, 3, 4]}
    settings: {objective: [weight, count]}
  - generator: random
    parameters: {switches: 100, requests: 30, tracks: 20, throats: 2, seed: [0, 1, 2, 3, 4]}
    settings: {objective: [weight, count]}
limits: {time: 10, memory: 2048}
tables: [sizes]
