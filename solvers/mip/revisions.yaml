# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
exact:
  908c399cddad: '1'
lp:
  774509fc61f3: '1'
