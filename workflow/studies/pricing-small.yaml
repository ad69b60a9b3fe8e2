title: Threshold stability of mill pricing on two FLPr instances and three random ones
backends: [highs]
limits: {time: 20, memory: 1024}

experiments:
  tables:
    problem: pricing
    instances:
      - library: flpr
        match: [FLPr_100_40_01, FLPr_100_100_01]
        settings: &shares {share: [0.1, 0.3, 0.5, 0.7, 0.9]}
      - {generator: random, parameters: {sites: 20, customers: 20, facilities: [5, 10]}, settings: *shares}
      - {generator: random, parameters: {sites: 15, customers: 15}, settings: *shares}
    algorithms: [exact, {name: milp, limits: {time: 5}}, vnd1, vnd2, vnd2-plain]
    tables: [table1, table2, table3, table4, claims]

  sweep:
    problem: pricing
    instances:
      - {library: flpr, match: [FLPr_100_40_01], settings: *shares}
    algorithms:
      - {name: vnd2, parameters: {k: [1, 2], flip: [1, 2, 3], starts: [1, 10]}}
    tables: [figure1, figure2]

  curves:
    problem: pricing
    instances:
      - {library: flpr, match: [FLPr_100_40_01, FLPr_100_100_01]}
    algorithms: [curve]
    tables: [curve]
