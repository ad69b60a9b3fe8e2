# The column `killed` of each runs.csv says whether a run outlasted its grace.
title: RPPDP, whether every method returns in time on the largest models
backends: [highs, scip]

experiments:
  one-second: &both-graphs
    problem: rppdp
    instances:
      - library: rppdp
        match: [rbg109a.3.5.0, kro124p.4.3.1.0]
    algorithms: [a1, a2, lp, alns, exact]
    limits: {time: 1, memory: 8192}
  five-seconds:
    <<: *both-graphs
    limits: {time: 5, memory: 8192}
  twenty-seconds:
    <<: *both-graphs
    instances:
      - library: rppdp
        match: [rbg109a.3.5.0]
    limits: {time: 20, memory: 8192}
