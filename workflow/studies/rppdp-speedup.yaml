title: RPPDP, the exact method against A1 at q = 5
problem: rppdp
instances:
  - library: rppdp
    match: ["*.5.0"]
algorithms: [a1, exact]
backends: [highs]
limits: {time: 120, memory: 4096}
tables: [table2, table2-exact, speedup]
