# The runs of rppdp-alns and rppdp-exact together; whichever are stored already are not repeated.
title: RPPDP, how far ALNS ends above the best value of either method
problem: rppdp
instances:
  - library: rppdp
    match: ["*.0"]
algorithms:
  - {name: alns, parameters: {restarts: 1000}, limits: {time: 10}}
  - exact
backends: [highs]
limits: {time: 600, memory: 4096}
tables: [excess]
