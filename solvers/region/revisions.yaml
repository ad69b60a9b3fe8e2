# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
algorithm2:
  755ba331ad69: '1'
exact:
  b0b9c7afd400: '1'
midpoint:
  3013fd51b568: '1'
