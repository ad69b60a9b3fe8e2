# The paper's experiment. Its milp runs take up to 12 hours each and need a full Gurobi licence.
title: Threshold stability of mill pricing, as in the paper
limits: {time: 43200, memory: 16384}
prerequisite_limits: {time: 3600, threads: 7}

experiments:
  tables:
    problem: pricing
    instances:
      - {library: flpr, settings: &shares {share: [0.1, 0.3, 0.5, 0.7, 0.9]}}
      # Table 3
      - {generator: random, parameters: {sites: 20, customers: 20, facilities: [10, 15]}, settings: *shares}
      - {generator: random, parameters: {sites: 40, customers: 40, facilities: [10, 15]}, settings: *shares}
      - {generator: random, parameters: {sites: 60, customers: 60, facilities: [10, 15]}, settings: *shares}
      - {generator: random, parameters: {sites: 90, customers: 90, facilities: 10}, settings: *shares}
      - {generator: random, parameters: {sites: 100, customers: 100, facilities: 10}, settings: *shares}
      # Table 4
      - {generator: random, parameters: {sites: 15, customers: 15, facilities: [5, 10]}, settings: *shares}
      - {generator: random, parameters: {sites: 20, customers: 20, seed: [0, 1]}, settings: *shares}
      - {generator: random, parameters: {sites: 25, customers: 25}, settings: *shares}
      - {generator: random, parameters: {sites: 30, customers: 30}, settings: *shares}
      - {generator: random, parameters: {sites: 35, customers: 35, seed: [0, 1, 2, 3]}, settings: *shares}
    algorithms:
      - {name: exact, limits: {time: 300, memory: 1024, threads: 2}}
      - {name: milp, backends: [gurobi], limits: {threads: 7}}
      - vnd1
      - vnd2
      - vnd2-plain
    tables: [table1, table2, table3, table4, claims]

  sweep:
    problem: pricing
    instances:
      - {library: flpr, match: [FLPr_100_40_*], settings: *shares}
    algorithms:
      - {name: vnd2, parameters: {k: [1, 2, 3], flip: [1, 2, 3], starts: [1, 5, 10]}}
    tables: [figure1, figure2]

  curves:
    problem: pricing
    instances:
      - {library: flpr, match: [FLPr_100_40_*]}
    algorithms: [curve]
    tables: [curve]
