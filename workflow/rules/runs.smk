rule run_batch:
    input:
        STUDY.ordered("run_batch", "inputs"),
    output:
        STUDY.receipt("run_batch"),
    threads: STUDY.ordered("run_batch", "threads")
    resources:
        **STUDY.resources("run_batch"),
    script:
        "../scripts/job.py"
