# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
enumeration:
  f9b82e501418: '1'
  7ca9befec8fd: '1'
  54216abdd6e5: '1'
  003305ea9c5b: '1'
exact:
  369b9dd853f8: '1'
  94cf0bb226e1: '1'
  02f882200e05: '2'
  413ba62d5bfe: '2'
  144f6e0448a5: '3'
  5cf0780751dc: '3'
  196349d83439: '4'
  a4fdc99d1d6e: '4'
  5e41cec107e7: '4'
  501283551c3d: '4'
fixing:
  3e540d927bf6: '1'
  dfd6c107f6db: '1'
  271edd179c1c: '1'
  00262bac2382: '1'
  3336f213222d: '1'
