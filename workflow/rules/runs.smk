def batch_memory(wildcards):
    """A limit above this machine's memory must not keep the job from being scheduled."""
    limit = SCHEDULE.batches[wildcards.batch].limits.memory
    return min(limit, machine()["memory"]) if workflow.local_exec else limit


rule run_batch:
    input:
        lambda wildcards: SCHEDULE.batch_inputs(wildcards.invocation, wildcards.batch),
    output:
        RECEIPTS + "/{invocation}/runs/{batch}",
    params:
        arguments=lambda wildcards: [
            SCHEDULE.pending_in(wildcards.batch),
            SCHEDULE.plan.store().folder,
            SCHEDULE.tally(wildcards.invocation),
        ],
    threads: lambda wildcards: SCHEDULE.batches[wildcards.batch].limits.threads
    resources:
        mem_mb=batch_memory,
    script:
        "../scripts/job.py"
