"""Calls the function that bears the name of the rule."""

import signal
from pathlib import Path

# The import takes a while, and Ctrl-C during it has nothing to clean up or to trace back.
signal.signal(signal.SIGINT, signal.SIG_DFL)

from optbench.scheduling.jobs import perform  # noqa: E402

job = globals()["snakemake"]  # put there by Snakemake
perform(job.rule, job.wildcards.start, job.wildcards.name, receipt=Path(job.output[0]))
