rule fetch_library:
    localrule: True
    output:
        RECEIPTS + "/{invocation}/libraries/{library}",
    params:
        arguments=lambda wildcards: [wildcards.library],
    script:
        "../scripts/job.py"


rule prepare_instances:
    input:
        lambda wildcards: SCHEDULE.group_inputs(wildcards.invocation, wildcards.group),
    output:
        RECEIPTS + "/{invocation}/instances/{group}",
    params:
        arguments=lambda wildcards: [SCHEDULE.cases_in(wildcards.group)],
    priority: 1
    script:
        "../scripts/job.py"
