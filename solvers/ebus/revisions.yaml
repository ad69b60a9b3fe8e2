# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
a:
  5f93cb8ffff6: '1'
  16ef1afbbf67: '2'
exact:
  467ed51a9519: '1'
  6cecc8bc9c8d: '2'
