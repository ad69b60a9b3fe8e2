# A negative margin leaves no common point.
title: Balls, the exact method on 10,000 balls in 50 dimensions
problem: balls
instances:
  - generator: random
    parameters: {balls: 10000, dimension: 50, margin: [0.001, -0.001], seed: [0, 1]}
tables: [growth]
