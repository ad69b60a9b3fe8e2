title: Two versions of HiGHS on MIPLIB 3, with permutations
problem: mip
instances: {library: miplib3}
environments:
  old: {pip: [highspy==1.13.1]}
  new: {pip: [highspy==1.16.1]}
algorithms:
  - {name: exact, environment: [old, new]}
permutations: [0, 1, 2]
limits: {time: 60, memory: 2048}
analysis: {baseline: old}
