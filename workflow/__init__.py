"""The Snakemake workflow, its profiles and the ready-made studies."""
