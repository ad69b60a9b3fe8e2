# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
a1:
  3effcc19cd8f: '1'
  505d416156c7: '1'
  aad8429b28d8: '1'
a2:
  34b7b14d009e: '1'
  7968ba005da3: '1'
  7aa1c5528ae4: '1'
  68bd79cea7fb: '1'
  f90b27f4395b: '1'
alns:
  e8ee57bc4f9a: '1'
  0388d0b61ceb: '1'
  05f5dff199de: '1'
  69ef878da87e: '1'
  a98d1d613a8b: '1'
exact:
  3613fd72f04d: '2'
  95708fd85d37: '3'
  980936c73636: '3'
  4bfd1e8eabac: '3'
  c4717727e5d1: '3'
  05b6a6193b50: '3'
lp:
  21ffdc413d65: '1'
  b3535bf32763: '1'
  c2a381052d27: '1'
