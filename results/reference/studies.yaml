# The studies behind this folder, cut down to 2 cores and free licences. `make reference` runs them.
# Each entry is a ready-made study with the overrides that `optbench run --config` takes.
- study: rppdp-exact
  config: {limits.time: 120}
- study: rppdp-exact
  config:
    name: rppdp-hardest
    title: RPPDP, the hardest files for 600 s
    instances:
      - library: rppdp
        match: [kro124p.3.3.5.0, kro124p.4.3.1.0, rbg048a.2.1.0, rbg048a.3.5.0, rbg050c.*.5.0, rbg109a.*.5.0]
- study: rppdp-small
  config: {limits.time: 20}
- study: pricing-paper
  config:
    limits: {time: 10, memory: 2048}
    prerequisite_limits: {time: 120, threads: 1}
    experiments.tables.algorithms:
      - {name: exact, limits: {time: 120}}
      - {name: milp, limits: {time: 2}}
      - vnd1
      - vnd2
      - vnd2-plain
    experiments.sweep:
      instances:
        - {library: flpr, match: ["FLPr_100_40_0[12]"], settings: {share: [0.1, 0.3, 0.5, 0.7, 0.9]}}
      algorithms:
        - {name: vnd2, parameters: {k: [1, 2], flip: [1, 2, 3], starts: [1, 5, 10]}}
- study: freight-paper
  config: {backends: [gurobi]}
- study: tardiness-paper
  config: {limits.time: 30}
- study: region-paper
  config: {limits.time: 10}
- study: siding-paper
  config: {limits.time: 10}
- study: conveyor-paper
- study: ebus-paper
  config: {limits.time: 15}
- study: inventory-paper
- study: aggregation-paper
  config: {limits.time: 30}
- study: station-paper
- study: balls-paper
  config: {limits.time: 10}
- study: rppdp-open
- study: rppdp-threads
- study: rppdp-many-hubs
- study: pricing-large
- study: tardiness-large
- study: region-large
- study: ebus-large
- study: aggregation-large
- study: station-large
