# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
curve:
  612dee470d65: '1'
  2bc4c1bd13bc: '2'
exact:
  4657236b0f41: '1'
  e23ea18d273a: '2'
levels:
  68cc332dae59: '1'
  d1c805e2181f: '1'
milp:
  fec0a5ebb8c9: '1'
  7ea69c9fd324: '1'
ranges:
  cd62dd1c569f: '1'
vnd1:
  ed9063fdb1ef: '1'
  05fa5662cfa9: '1'
vnd2:
  f710019da936: '1'
  ea1eab245d1a: '1'
vnd2-plain:
  4ac0af928d57: '1'
  2c221ba852ab: '1'
