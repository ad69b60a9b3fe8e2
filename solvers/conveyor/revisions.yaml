# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
exact:
  a6573307d007: '1'
ilp:
  4563eacbfd20: '1'
single-kits:
  94f1bfdf3c9e: '1'
