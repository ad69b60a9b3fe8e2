# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
a1:
  3effcc19cd8f: '1'
  505d416156c7: '1'
  11cc375bc8e8: '1'
a2:
  34b7b14d009e: '1'
  7968ba005da3: '1'
  7aa1c5528ae4: '1'
  35e49602325d: '1'
  c97810b4cd80: '1'
alns:
  e8ee57bc4f9a: '1'
  0388d0b61ceb: '1'
  05f5dff199de: '1'
  a98d1d613a8b: '1'
  a6ba0ccb3e69: '1'
exact:
  3613fd72f04d: '2'
  95708fd85d37: '3'
  980936c73636: '3'
  4bfd1e8eabac: '3'
  c7dee1ba2c8a: '3'
  da14e4b0c328: '4'
  0e79e87043d6: '5'
  2c0cc50fee7f: '5'
  6a755f65b5e2: '6'
  3124b53525ed: '6'
  44108673206a: '6'
  e4d8fa6724d3: '6'
  8e2f9913c71e: '6'
  43e46b897ecf: '6'
  866d2a237573: '6'
lp:
  21ffdc413d65: '1'
  b3535bf32763: '1'
  090862e1aea9: '1'
lp-merged:
  79fbebd05b02: '1'
milp:
  ccae5eac887b: '1'
  6439e138041b: '1'
  cfffe15df0af: '2'
