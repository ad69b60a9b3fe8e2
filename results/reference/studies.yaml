# The studies behind this folder, cut down to 2 cores. `make reference` runs them.
# They run on HiGHS and SCIP only: the licence in gurobipy's wheel forbids publishing benchmarks.
#   study, config: a ready-made study or a file of this folder, and the overrides that `optbench run --config` takes.
#   confirms:      algorithms whose proofs are independent of `exact`.
#   values: false  publishes the study's tables, but does not add its cases to <problem>.csv.
- study: rppdp-all
- study: rppdp-relaxation
  values: false
- study: rppdp-threads
  # Only one run with this much memory fits the machine, so each has it to itself.
  config: {limits.memory: 16384}
  values: false
- study: rppdp-open
  config: {limits.time: 120}
- study: rppdp-many-hubs
  values: false
- study: rppdp-methods
  confirms: [a1, a2]
- study: rppdp-confirm.yaml
  confirms: [milp]
- study: pricing-workstation
  confirms: [milp]
- study: pricing-sizes
  config:
    title: Mill pricing, the exact method at the generator's default budgets
    algorithms: [exact]
    limits: {time: 60, threads: 1}
    prerequisite_limits: {time: 120, threads: 1}
- study: pricing-confirm.yaml
  confirms: [levels]
- study: confirm-longer.yaml
  confirms: [milp]
- study: pricing-large
  values: false
- study: freight-paper
- study: freight-sizes
  values: false
- study: tardiness-paper
  config: {limits.time: 30}
  confirms: [subset-dp, subset-assignment, branch-and-bound]
- study: tardiness-large
  values: false
- study: region-paper
  config: {limits.time: 10}
- study: region-sizes
  values: false
- study: region-large
  values: false
- study: siding-paper
  config: {limits.time: 10}
  confirms: [milp]
- study: siding-paper
  config:
    name: siding-confirm
    title: A single track with a siding, the disjunctive model on the cases of siding-paper
    limits.time: 60
    experiments.three-methods.algorithms: [milp]
    experiments.three-methods.tables: []
    experiments.programmes.algorithms: [milp]
    experiments.programmes.tables: []
  confirms: [milp]
- study: siding-sizes
  values: false
- study: conveyor-paper
  config: {backends: [highs, scip]}
  confirms: [ilp]
- study: ebus-paper
  config: {limits.time: 15}
- study: ebus-paper
  config:
    name: ebus-confirm
    title: Electric buses, the plain model on the cases of ebus-paper
    limits.time: 60
    experiments.size.algorithms: [milp]
    experiments.size.tables: []
    experiments.budget.algorithms: [milp]
    experiments.budget.tables: []
  confirms: [milp]
- study: ebus-large
  values: false
- study: inventory-paper
  confirms: [dp]
- study: inventory-sizes
  values: false
- study: aggregation-paper
  config: {limits.time: 30}
  confirms: [enumeration]
- study: aggregation-large
  values: false
- study: station-paper
- study: station-paper
  config:
    name: station-confirm
    title: Stations, the plain model on the cases of station-paper
    algorithms: [milp]
    tables: []
  confirms: [milp]
- study: station-large
  values: false
- study: balls-paper
  config: {limits.time: 10}
  confirms: [balls1, balls2, balls3]
- study: miplib3
  config:
    title: HiGHS and SCIP on MIPLIB 3
    backends: [highs, scip]
  values: false
- study: aggregation-products
  values: false
- study: freight-tight
  values: false
- study: pricing-200
  values: false
- study: tardiness-hard
  values: false
- study: tardiness-orlib
  values: false
- study: miplib3-versions
  config: {limits.time: 10}
  values: false
- study: netlib
  values: false
- study: tune-knapsacks
  values: false
