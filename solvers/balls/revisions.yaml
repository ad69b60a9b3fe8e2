# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
balls1:
  d256bf8cc5bb: '1'
balls2:
  8615630637aa: '1'
balls3:
  cf71b7936981: '1'
exact:
  f83fab3b5131: '1'
  6118d478c258: '2'
