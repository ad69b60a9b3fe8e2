title: Electric buses, proofs for 20 routes and gaps for 60
limits: {threads: 1, memory: 4096}
experiments:
  proofs:
    problem: ebus
    instances:
      - {generator: random, parameters: {routes: 20, depots: 3, seed: &seeds [0, 1, 2, 3, 4]}}
    algorithms: [exact, {name: a, limits: {time: 3}}]
    limits: {time: 60}
    tables: [cases]
  three-seconds:
    problem: ebus
    instances: &large
      - {generator: random, parameters: {routes: 60, seed: *seeds}}
    algorithms: [exact, annealing, a]
    limits: {time: 3}
    tables: [cases]
  thirty-seconds:
    problem: ebus
    instances: *large
    algorithms: [exact]
    limits: {time: 30}
    tables: [cases]
