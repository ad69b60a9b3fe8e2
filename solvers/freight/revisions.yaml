# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
decomposition:
  136ff49c0071: '1'
exact:
  d4bd1f57681b: '1'
milp:
  03df2f8a1e0e: '1'
