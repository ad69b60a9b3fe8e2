title: Second proofs for cases that rppdp-confirm and pricing-confirm leave open
limits: {time: 60, memory: 4096}
experiments:
  pricing:
    instances:
      - {generator: random, parameters: {facilities: 10}, settings: {share: 0.9}}
      - {generator: random, parameters: {sites: 20, customers: 20, facilities: 10}, settings: {share: [null, 0.5, 0.7, 0.9]}}
      - {generator: random, parameters: {sites: 25, customers: 25}}
      - {generator: random, parameters: {max_budget: 200, facilities: [5, 10]}}
      - {generator: random, parameters: {max_budget: 200, sites: 20, customers: 20, seed: [0, 1]}}
      - {generator: random, parameters: {max_budget: 200, sites: 20, customers: 20, facilities: [10, 15]}}
    algorithms: [milp]
  rppdp:
    instances: {library: rppdp, match: [kro124p.4.2.1.*, prob.42.3.5.6, prob.100.2.5.6]}
    best_known: rppdp.csv
    limits: {time: 120}
    algorithms:
      - name: milp
        cutoff: true
        label: milp
        options:
          highs: {mip_pool_soft_limit: 1, mip_allow_cut_separation_at_nodes: false, mip_pscost_minreliable: 0, mip_detect_symmetry: false}
