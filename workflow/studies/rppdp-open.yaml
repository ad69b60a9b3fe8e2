title: RPPDP, the five cases that the paper leaves open
problem: rppdp
instances:
  - {library: rppdp, match: [rbg048a.3.5.0, rbg050c.*.5.0, rbg109a.*.5.0]}
algorithms: [exact, {name: alns, limits: {time: 10}}]
limits: {time: 600, threads: 1, memory: 4096}
tables: [table2-exact]
