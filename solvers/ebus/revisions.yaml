# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
a:
  5f93cb8ffff6: '1'
  918b90627c60: '1'
exact:
  467ed51a9519: '1'
  6586fef6f4bd: '1'
