# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
cpsat:
  fbe3217cf858: '1'
  90d282ed3611: '1'
dp:
  f13f33a8fe9a: '1'
  fdb4e9ee3fe6: '1'
  2cecac482d55: '1'
exact:
  4949b2e672fc: '1'
  bba1ef233dd5: '1'
  221d64b3812e: '1'
  bed0eddca31f: '2'
  d4777b3237d0: '2'
milp:
  c75df62090d2: '1'
  b8d0ff3591e6: '1'
  170da47e1348: '2'
  377d55ac1da6: '2'
