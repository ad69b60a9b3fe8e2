"""From a study file to a plan of runs. It writes nothing and knows no Snakemake."""
