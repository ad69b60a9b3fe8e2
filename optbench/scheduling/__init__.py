"""A plan as Snakemake or SLURM jobs: batches, resources, the study's lock, progress."""
