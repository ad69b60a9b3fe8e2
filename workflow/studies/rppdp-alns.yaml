# For the best known values, see the study rppdp-exact.
title: RPPDP, ALNS for 10 s on replica 0 of the authors' library
problem: rppdp
instances:
  - library: rppdp
    match: ["*.0"]
algorithms:
  - {name: alns, parameters: {restarts: 1000}}
limits: {time: 10, memory: 4096}
tables: [moves]
