# What `make bench` runs, on the generator `random` unless another is named.
# rivals: the paper's best algorithms; a heuristic and an exact one where it has both; and CP-SAT.
# size: the generator's parameters; those under `grows` are multiplied by ten.
# also: changes to them for a second comparison, where the ratio hinges on the kind of case.
rppdp:
  rivals: [a2]
  size: {clusters: 12, hubs: 12, plans: 3}
  grows: [clusters, hubs]
  limit: 60
pricing:
  rivals: [vnd2, milp]
  size: {sites: 40, customers: 100}
  grows: [customers]
  settings: {share: 0.5}
freight:
  rivals: [decomposition]
  generator: grid
  size: {rows: 10, columns: 10, flows: 2}
  grows: [columns, flows]
  seeds: [0]  # the paper's example draws nothing
  limit: 90
tardiness:
  rivals: [subset-dp, cpsat]
  size: {jobs: 20, processing: 30}
  grows: [jobs]
region:
  rivals: [algorithm2]
  size: {jobs: 1000, spread: 100000, width: 2000}
  grows: [jobs, spread]
  settings: {midpoint_order: true}  # the paper's algorithm measures an order; it seeks none
  has_scale: false  # both report the true volume
siding:
  rivals: [dp, cpsat]
  size: {trains: 30}
  grows: [trains]
conveyor:
  rivals: [ilp]
  size: {nodes: 1000}
  grows: [nodes]
ebus:
  rivals: [a]
  size: {routes: 6, depots: 2}
  grows: [routes]
inventory:
  rivals: [dp]
  size: {products: 320}
  grows: [products]
  settings: {capital_share: 0.5}
  limit: 30
aggregation:
  rivals: [fixing]
  size: {blocks: 4, products: 3, intervals: 6}
  grows: [blocks]
  limit: 30
station:
  rivals: [passability, cpsat]
  size: {switches: 100, requests: 30}
  grows: [switches, requests]
balls:
  rivals: [balls1]
  size: {balls: 3000, margin: 0.00001}
  also: {margin: -0.00001}  # no common point
  grows: [balls]
  has_scale: false  # the objective is near 0
