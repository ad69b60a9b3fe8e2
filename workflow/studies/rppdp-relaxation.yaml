# The optima come from the runs of rppdp-all, which are not repeated if they are stored.
title: RPPDP, the strength of the relaxation on all 1,320 files
backends: [highs]
limits: {time: 600, threads: 1, memory: 4096}
experiments:
  relaxation:
    problem: rppdp
    instances:
      - {library: rppdp}
    algorithms: [lp-merged]
    limits: {time: 60}
    tables: [table1, table1-verdicts]
  optima:
    problem: rppdp
    instances:
      - {library: rppdp, exclude: [rbg*]}
      - {library: rppdp, match: [rbg048a.*]}
  open:
    problem: rppdp
    instances:
      - {library: rppdp, match: [rbg*], exclude: [rbg048a.*]}
    limits: {time: 10}
