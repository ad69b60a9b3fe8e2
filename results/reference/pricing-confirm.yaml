# The model grows with the share, so large instances get the low shares only.
title: Mill pricing, second proofs by the model over price levels
problem: pricing
instances:
  - {library: flpr, settings: &low {share: [0.1, 0.3]}}
  - {generator: random, parameters: &n15 {sites: 15, customers: 15, facilities: [5, 10]}, settings: &all {share: [null, 0.1, 0.3, 0.5, 0.7, 0.9]}}
  - {generator: random, parameters: {sites: 20, customers: 20, seed: [0, 1]}, settings: *all}
  - {generator: random, parameters: {sites: 20, customers: 20, facilities: [10, 15]}, settings: *all}
  - {generator: random, parameters: {sites: 25, customers: 25}, settings: *all}
  - {generator: random, parameters: {sites: 30, customers: 30}, settings: *all}
  - {generator: random, parameters: &n35 {sites: 35, customers: 35, seed: [0, 1, 2, 3]}, settings: &most {share: [0.1, 0.3, 0.5, 0.7]}}
  - {generator: random, parameters: &n40 {sites: 40, customers: 40, facilities: [10, 15]}, settings: *most}
  - {generator: random, parameters: &n60 {sites: 60, customers: 60, facilities: [10, 15]}, settings: *low}
  - {generator: random, parameters: &n90 {sites: 90, customers: 90, facilities: 10}, settings: *low}
  - {generator: random, parameters: &n100 {sites: 100, customers: 100, facilities: 10}, settings: *low}
  # With budgets up to 200. The radii of the small ones have their second proofs from pricing-workstation.
  - {generator: random, parameters: {<<: *n15, max_budget: 200}}
  - {generator: random, parameters: {<<: *n35, max_budget: 200}, settings: *low}
  - {generator: random, parameters: {<<: *n40, max_budget: 200}, settings: *low}
  - {generator: random, parameters: {<<: *n60, max_budget: 200}, settings: *low}
  - {generator: random, parameters: {<<: *n90, max_budget: 200}, settings: &least {share: 0.1}}
  - {generator: random, parameters: {<<: *n100, max_budget: 200}, settings: *least}
algorithms:
  - name: levels
    label: levels
    options:
      highs: {mip_lp_solver: ipm, mip_pool_soft_limit: 1, mip_pscost_minreliable: 0, mip_heuristic_run_feasibility_jump: false}
limits: {time: 30, memory: 4096}
prerequisite_limits: {time: 120}
