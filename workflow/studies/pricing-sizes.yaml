title: Mill pricing, the exact method and 10 s of descent on the cases of the paper's tables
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
  - {name: exact, limits: {time: 300, threads: 2}}
  - {name: vnd2, parameters: {starts: 10}, limits: {time: 10}}
prerequisite_limits: {time: 120, threads: 2}
tables: [sizes]
