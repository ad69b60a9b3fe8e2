# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
algorithm1:
  2c90ad2b794c: '1'
  983f66514108: '1'
branch-and-bound:
  0cec0c99912c: '1'
  9eb8b28af527: '1'
exact:
  a6baf404a38a: '1'
  61cb16f5ff10: '1'
  39e8a8b0f76e: '1'
  5c56e30725eb: '2'
interval-dp:
  d5d5bc354a59: '1'
  11738e5dac86: '1'
local-search:
  45cde57bcdf3: '1'
  5787a83dca78: '1'
  1d17bc2175f2: '1'
relaxation:
  7ba908b46486: '1'
  d4431aefbe0c: '1'
subset-assignment:
  fccca86a1302: '1'
  c57b47912975: '1'
subset-dp:
  22b00bef3169: '1'
  2014e52a6dd5: '1'
  ff5cdf741e45: '1'
