# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
dp:
  8f7013353361: '1'
  5bf53d5dd34d: '1'
  52e995193240: '2'
exact:
  ebff3f69b470: '1'
  a7a590f63e1e: '1'
  5cbea074e8f8: '1'
