# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
annealing:
  ec7f8a9d5376: '1'
  8fc06c77dd0a: '1'
  896c30ed1776: '1'
cpsat:
  69aa3c290d34: '1'
  a5bc86100a7a: '1'
exact:
  2107ca75ffc5: '1'
  9d3a2b2da726: '1'
  9e47f4cec590: '2'
  69747bd2e0db: '2'
  d64754d6aa79: '2'
  97f4ea12ced8: '3'
  184cd357b83a: '3'
lifecycle:
  7970a6a60c0d: '1'
  72f24fee908d: '1'
milp:
  5b65e3aa1179: '1'
  eaca33149931: '1'
passability:
  53b543c59c06: '1'
  53a0b69e200f: '1'
