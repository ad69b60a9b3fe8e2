# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
exact:
  a6573307d007: '1'
  08bc9c1a77b1: '1'
  daa37ddc23c1: '1'
ilp:
  4563eacbfd20: '1'
  2e703ecc9f5b: '1'
  078c0f1fe8f0: '2'
single-kits:
  94f1bfdf3c9e: '1'
  815b273112c1: '1'
  fe4971f2100d: '1'
