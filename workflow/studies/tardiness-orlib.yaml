title: Weighted tardiness, OR-Library's 375 instances
problem: tardiness
instances: {library: orlib-wt}
limits: {time: 60, memory: 4096}
