rule run_batch:
    """Store a checked record in results/runs/ for each run. A batch's lanes share its runs."""
    input:
        job=".snakemake/optbench/{start}/run_batch/{name}.json",
        instances=STUDY.awaited("run_batch", "instances"),
        prerequisites=STUDY.awaited("run_batch", "prerequisites"),
        earlier_round=STUDY.awaited("run_batch", "earlier_round"),
    output:
        touch(".snakemake/optbench/{start}/run_batch/{name}.lane{lane}.done"),
    log:
        ".snakemake/log/optbench/{start}/run_batch/{name}.lane{lane}.log",
    threads: STUDY.ordered("run_batch", "threads")
    resources:
        **STUDY.resources("run_batch"),
    priority: STUDY.ordered("run_batch", "priority")
    script:
        "../scripts/run_batch.py"
