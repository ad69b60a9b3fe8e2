# The paper prints one example and no experiment. An eighth of each catalogue is due.
title: Inventory, the paper's example and its dynamic program against the core search
limits: {time: 60, memory: 2048}
experiments:
  example:
    problem: inventory
    instances:
      - {generator: example, settings: {discount_rate: 0.1}}
    algorithms: [dp, exact]
    tables: [example, growth]
  sizes:
    problem: inventory
    instances:
      - generator: random
        parameters: {products: [80, 320, 1280, 40000], periods: [0, 30]}
        settings: {capital_share: 0.5, credit_rate: [null, 0.003]}
    algorithms: [dp, exact]
