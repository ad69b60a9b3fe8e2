executor: slurm
jobs: 100
scheduler: greedy
keep-going: true
quiet: [rules, host]
# A receipt written on a node may take a while to show on a shared file system.
latency-wait: 60
# Works without an accounting database, unlike sacct.
slurm-status-command: squeue
slurm-jobname-prefix: optbench
