# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
decomposition:
  136ff49c0071: '1'
  4d9c3dd96d60: '1'
  0a576258ba05: '1'
  6df9b7069af4: '1'
  75fd2263d613: '1'
exact:
  d4bd1f57681b: '1'
  23f9ae03aea2: '1'
  67aa14f244d8: '2'
  d4f525bd6abb: '2'
  52e07e2c2d8a: '3'
milp:
  03df2f8a1e0e: '1'
  2618f3e7b51a: '1'
  1f7096bd4b4d: '2'
  c66bae19f30c: '2'
  46eecc5aa1b5: '2'
