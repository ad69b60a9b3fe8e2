# The sizes of the paper's Tables 3 and 4, with budgets at which customers pay as much as in the paper.
title: Mill pricing with budgets up to 200, with and without envy cuts
problem: pricing
limits: {time: 120, threads: 1, memory: 4096}
instances:
  # No share asks for the maximum revenue.
  - generator: random
    parameters: {<<: &rich {max_budget: 200, seed: [0, 1, 2, 3, 4]}, sites: 15, customers: 15, facilities: [5, 10]}
    settings: &shares {share: [null, 0.1, 0.3, 0.5, 0.7, 0.9]}
  - {generator: random, parameters: {<<: *rich, sites: 20, customers: 20, facilities: [5, 10, 15]}, settings: *shares}
  - {generator: random, parameters: {<<: *rich, sites: 25, customers: 25}, settings: *shares}
  - {generator: random, parameters: {<<: *rich, sites: 30, customers: 30}, settings: *shares}
  - {generator: random, parameters: {<<: *rich, sites: 35, customers: 35}, settings: *shares}
  - {generator: random, parameters: {<<: *rich, sites: 40, customers: 40, facilities: [10, 15]}, settings: *shares}
  - {generator: random, parameters: {<<: *rich, sites: 60, customers: 60, facilities: [10, 15]}, settings: *shares}
  - {generator: random, parameters: {<<: *rich, sites: 90, customers: 90, facilities: 10}, settings: *shares}
  - {generator: random, parameters: {<<: *rich, sites: 100, customers: 100, facilities: 10}, settings: *shares}
algorithms:
  - exact
  - {name: ranges, limits: {time: 5}}
tables: [sizes]
