title: RPPDP, second proofs by the plain model, with the published value as its cutoff
problem: rppdp
instances:
  - {library: rppdp, exclude: [rbg*]}
best_known: rppdp.csv
algorithms:
  - name: milp
    cutoff: true
    label: milp
    # The trees are small, and cuts and strong branching cost more than they save.
    options:
      highs:
        mip_pool_soft_limit: 1
        mip_allow_cut_separation_at_nodes: false
        mip_pscost_minreliable: 0
        mip_detect_symmetry: false
limits: {time: 30, memory: 4096, clock: cpu}
