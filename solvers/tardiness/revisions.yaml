# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
algorithm1:
  2c90ad2b794c: '1'
  5af9e6b22877: '1'
branch-and-bound:
  0cec0c99912c: '1'
  4d84ffd2ec4d: '1'
early-shifts:
  3213ff7c5b0d: '1'
exact:
  a6baf404a38a: '1'
  61cb16f5ff10: '1'
  5a72cbecdd83: '2'
interval-dp:
  d5d5bc354a59: '1'
  c950b6e0c650: '1'
left-shifts:
  c8e2fea67cc9: '1'
local-search:
  45cde57bcdf3: '1'
  7854ba83b255: '1'
relaxation:
  7ba908b46486: '1'
  519abc107577: '1'
subset-assignment:
  fccca86a1302: '1'
  3d503f46253c: '1'
subset-dp:
  22b00bef3169: '1'
  fec2afdc8f49: '1'
