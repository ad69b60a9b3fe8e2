title: RPPDP, the exact method on the library's hardest files, with two threads
problem: rppdp
limits: {time: 600, threads: 2, memory: 4096}
instances:
  - {library: rppdp, match: [ESC78.3.5.3, ESC78.3.5.4, p43.4.3.5.1, p43.4.3.5.7, prob.100.2.5.1]}
  - {library: rppdp, match: [rbg048a.3.*, rbg050c.*.0, rbg109a.*.0]}
algorithms: [exact]
