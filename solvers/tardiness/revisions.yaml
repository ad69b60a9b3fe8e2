# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
algorithm1:
  2c90ad2b794c: '1'
  5af9e6b22877: '1'
branch-and-bound:
  0cec0c99912c: '1'
  cc9df3d80ceb: '1'
cpsat:
  b5e6dcd251b7: '1'
  60ef04ec4ec0: '1'
  b7be7a85f52b: '1'
early-shifts:
  769aff28ab85: '1'
exact:
  a6baf404a38a: '1'
  61cb16f5ff10: '1'
  39f108204f63: '1'
  6e831efec52b: '2'
  c0a427cd1316: '3'
  b9eb341b6a8b: '3'
  61c50fcc4a7c: '4'
  ccb77be0635f: '4'
interval-dp:
  d5d5bc354a59: '1'
  f448eb1a8de2: '1'
left-shifts:
  71534fbfe2e6: '1'
local-search:
  45cde57bcdf3: '1'
  bddf23bd288f: '1'
relaxation:
  7ba908b46486: '1'
  9403b7bf68f3: '1'
  24bf33c875c2: '1'
subset-assignment:
  fccca86a1302: '1'
  792d3b670058: '1'
subset-dp:
  22b00bef3169: '1'
  f9faebc8b0b8: '1'
