# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
exact:
  908c399cddad: '1'
  2dcfd1321ab1: '2'
  09eb68c00565: '3'
lp:
  774509fc61f3: '1'
  d68f68693e26: '2'
  580d0e50dd39: '2'
