"""Calls the function that bears the name of the rule."""

from pathlib import Path

from optbench.study.jobs import perform

job = globals()["snakemake"]  # put there by Snakemake
perform(job.rule, job.wildcards.start, job.wildcards.name, receipt=Path(job.output[0]))
