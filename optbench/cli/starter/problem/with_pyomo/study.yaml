# Run it with `optbench run study.yaml`.
title: Two formulations of the knapsack problem
problem: knapsack.py
instances: {files: "items*.txt"}
algorithms:
  - {name: packed_items.py, label: Packed, backends: [highs, scip]}
  - {name: left_items.py, label: Left out, backends: [highs]}
limits: {time: 10}
