# Local, since compute nodes often have no route to the internet.
rule fetch_library:
    localrule: True
    output:
        STUDY.receipt("fetch_library"),
    script:
        "../scripts/job.py"


rule prepare_instances:
    input:
        STUDY.ordered("prepare_instances", "inputs"),
    output:
        STUDY.receipt("prepare_instances"),
    resources:
        **STUDY.resources("prepare_instances"),
    priority: 1
    script:
        "../scripts/job.py"
