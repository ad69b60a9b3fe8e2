# The paper prints no experiment. Its real cities had up to 18 routes and 3 depots.
title: Converting bus routes to electric, Algorithm A against Dinkelbach's method
backends: [highs]
limits: {time: 120, memory: 2048}

experiments:
  size:
    problem: ebus
    instances:
      - generator: random
        parameters: {routes: [5, 10, 20], depots: 3, seed: [0, 1, 2]}
    algorithms: [exact, a]
    tables: [methods]
  budget:
    problem: ebus
    instances:
      - generator: random
        parameters: {routes: 10, depots: 3}
        settings:
          budget: [3000000, 6000000, 12000000, 24000000, 36000000]
          measure: [passengers, emissions, fuel]
    algorithms: [exact, {name: a, parameters: {draws: 20000}}]
    tables: [budget]
