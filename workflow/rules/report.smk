# The page is no output of the rule: it must outlive the job that a failed cross-check fails.
rule write_report:
    input:
        lambda wildcards: SCHEDULE.report_inputs(wildcards.invocation),
    output:
        RECEIPTS + "/{invocation}/report/page",
    params:
        arguments=lambda wildcards: [SCHEDULE.plan],
    script:
        "../scripts/job.py"
