title: RPPDP, the exact method on all 1,320 files of the authors' library
limits: {time: 600, threads: 1, memory: 4096}
experiments:
  outside-rbg:
    problem: rppdp
    instances:
      - {library: rppdp, exclude: [rbg*]}
    algorithms: [exact]
    tables: [table2-exact]
  rbg048a:
    problem: rppdp
    instances:
      - {library: rppdp, match: [rbg048a.*]}
    algorithms: [exact]
  # Few of these are proved even in 600 s, so they get a short limit.
  open:
    problem: rppdp
    instances:
      - {library: rppdp, match: [rbg*], exclude: [rbg048a.*]}
    algorithms: [exact]
    limits: {time: 10}
