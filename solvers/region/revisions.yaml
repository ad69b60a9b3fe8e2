# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
algorithm2:
  755ba331ad69: '1'
  fccf2f8a2e96: '1'
  5c414b0510bc: '2'
  7dd5a53dee59: '2'
  07155f8e156e: '2'
exact:
  b0b9c7afd400: '1'
  8d7d459b5a50: '1'
  f2338a4dce79: '2'
  127299f69435: '2'
  574b9cc22591: '3'
midpoint:
  3013fd51b568: '1'
  9b0aa8d24b02: '1'
  8cfc12f63c7a: '1'
  2c58816f731e: '1'
  fdd661dde8fd: '2'
