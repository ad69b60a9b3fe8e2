title: RPPDP, the exact method on replica 0 of the authors' library
problem: rppdp
instances:
  - library: rppdp
    match: ["*.0"]
algorithms: [exact]
backends: [highs]
limits: {time: 600, memory: 4096}
tables: [table2-exact]
