# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
enumeration:
  f9b82e501418: '1'
exact:
  369b9dd853f8: '1'
fixing:
  3e540d927bf6: '1'
