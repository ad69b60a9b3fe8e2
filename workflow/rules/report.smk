# The page is no output of the rule: it must outlive the job that a failed cross-check fails.
rule write_report:
    input:
        STUDY.ordered("write_report", "inputs"),
    output:
        STUDY.receipt("write_report"),
    resources:
        **STUDY.resources("write_report"),
    script:
        "../scripts/job.py"
