# The paper prints no experiment. A negative margin leaves no common point.
title: Balls, the paper's searches against the convex method
limits: {time: 60, memory: 2048}
experiments:
  plane:
    problem: balls
    instances:
      - generator: random
        parameters: {balls: [30, 300, 3000], margin: [0.00001, -0.00001]}
    algorithms: [balls1, balls2, exact]
    tables: [growth]
  space:
    problem: balls
    instances:
      - generator: random
        parameters: {balls: [15, 45, 135], dimension: [3, 4], margin: [0.001, -0.001]}
    algorithms: [balls3, exact]
  large:
    problem: balls
    instances:
      - generator: random
        parameters: {balls: [1000, 10000], dimension: 50, margin: [0.001, -0.001]}
