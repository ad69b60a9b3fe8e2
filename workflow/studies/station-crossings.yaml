title: Stations of 1,000 switches with flyovers or diamonds
problem: station
instances:
  - generator: random
    parameters: {switches: 1000, requests: 300, flyovers: [1, 3], seed: &seeds [0, 1, 2, 3, 4]}
  - generator: random
    parameters: {switches: 1000, requests: 300, diamonds: 20, seed: *seeds}
limits: {time: 10, memory: 4096}
