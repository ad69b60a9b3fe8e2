title: HiGHS and SCIP on Netlib's linear programs, with checked duals
problem: mip
instances: {library: netlib}
backends: [highs, scip]
limits: {time: 60, memory: 2048}
