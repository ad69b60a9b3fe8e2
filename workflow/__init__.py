"""The Snakemake workflow, its profiles and the ready-made studies."""

from pathlib import Path

SNAKEFILE = str(Path(__file__).with_name("Snakefile"))
"""For ``snakefile:`` in a Snakemake module."""
