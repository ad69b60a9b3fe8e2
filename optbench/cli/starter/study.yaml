# Run it with `optbench run study.yaml`; `optbench list` shows the other problems.
title: My algorithms against the exact method
problem: tardiness
instances:
  - files: [jobs.csv]
  - {generator: random, parameters: {jobs: 12, ordered: false}}
algorithms:
  - exact
  - {name: my_method.py, parameters: {rounds: [10, 1000]}}
  - my_program.yaml
limits: {time: 10}
