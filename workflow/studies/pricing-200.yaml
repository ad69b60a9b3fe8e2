title: Mill pricing with 200 sites and 200 customers
problem: pricing
instances:
  # No share asks for the maximum revenue.
  - generator: random
    parameters: {sites: 200, customers: 200, facilities: 20, seed: [0, 1, 2, 3, 4]}
    settings: {share: [null, 0.9]}
algorithms: [exact]
limits: {time: 60, threads: 1, memory: 4096}
