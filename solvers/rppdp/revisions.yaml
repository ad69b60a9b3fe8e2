# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
a1:
  3effcc19cd8f: '1'
a2:
  34b7b14d009e: '1'
alns:
  e8ee57bc4f9a: '1'
exact:
  3613fd72f04d: '2'
lp:
  21ffdc413d65: '1'
