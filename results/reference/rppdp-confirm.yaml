title: RPPDP, second proofs by the plain model, with the published value as its cutoff
problem: rppdp
instances:
  - library: rppdp
    # The model proves few of these within the limit.
    exclude: [rbg*, ESC63.3.5.*, ESC78.?.5.?, ft70.4.3.*, kro124p.3.3.*, kro124p.4.*, p43.4.3.5.*, ry48p.4.3.*]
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
