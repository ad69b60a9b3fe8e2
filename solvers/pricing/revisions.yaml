# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
curve:
  612dee470d65: '1'
  f9b220a25694: '1'
exact:
  4657236b0f41: '1'
  5aef04a46493: '1'
milp:
  fec0a5ebb8c9: '1'
  7ea69c9fd324: '1'
vnd1:
  ed9063fdb1ef: '1'
  05fa5662cfa9: '1'
vnd2:
  f710019da936: '1'
  ea1eab245d1a: '1'
vnd2-plain:
  4ac0af928d57: '1'
  2c221ba852ab: '1'
