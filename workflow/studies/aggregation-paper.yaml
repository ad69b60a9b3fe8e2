# The paper prints no experiment: this compares its methods with `exact` as the line grows.
title: Operation blocks, product groups and lot sizes
backends: [highs]
limits: {time: 60, memory: 2048}

experiments:
  aggregation:
    problem: aggregation
    instances:
      - generator: random
        parameters: {products: 2, intervals: 4, blocks: 4, output: 15, seed: [0, 1, 2]}
      - generator: random
        parameters: {products: 3, intervals: 6, blocks: 8, seed: [0, 1, 2]}
      - generator: random
        parameters: {products: 5, intervals: 8, blocks: 16, seed: [0, 1, 2]}
      - generator: random
        parameters: {products: 8, intervals: 12, blocks: 30, seed: [0, 1, 2]}
    algorithms:
      - exact
      - enumeration  # this and the exact DP are unavailable beyond the first size
      - fixing
      - {name: fixing, parameters: {lots: dp}}
      - {name: fixing, parameters: {greedy: logistics}}
      - {name: fixing, parameters: {intensities: lp}}
    tables: [methods, growth]
