title: A single track with a siding, from sparse to dense traffic
limits: {time: 10, memory: 2048}

experiments:
  exact-40:
    problem: siding
    instances:
      - generator: random
        parameters: {trains: 40, interval: [3, 20, 60], seed: [0, 1, 2]}
        settings: &criteria {criterion: [total-time, max-lateness]}
      - generator: random
        parameters: {trains: 40, interval: 20, priority: 0.2, seed: [0, 1, 2]}
        settings: *criteria
      - generator: random  # in seconds
        parameters: {trains: 40, interval: 600, time_a: 733, time_b: 487, headway: 119, slack: 600, seed: [0, 1, 2]}
        settings: *criteria
    algorithms: [exact]
    tables: [sizes]
  exact-100:
    problem: siding
    instances:
      - generator: random
        parameters: {trains: 100, interval: [3, 20, 60]}
        settings: *criteria
      - generator: random
        parameters: {trains: 100, interval: 20, priority: 0.2}
        settings: *criteria
      - generator: random
        parameters: {trains: 100, interval: 600, time_a: 733, time_b: 487, headway: 119, slack: 600}
        settings: *criteria
    algorithms: [exact]
  dp-40:
    problem: siding
    instances:
      - generator: random
        parameters: {trains: 40, interval: [3, 20, 60]}
        settings: *criteria
      - generator: random
        parameters: {trains: 40, interval: 20, priority: 0.2}
        settings: *criteria
      - generator: random
        parameters: {trains: 40, interval: 600, time_a: 733, time_b: 487, headway: 119, slack: 600}
        settings: *criteria
    algorithms: [dp]
