# algorithm: {fingerprint: revision}, written by `optbench revision --same-as`
dp:
  8f7013353361: '1'
exact:
  ebff3f69b470: '1'
