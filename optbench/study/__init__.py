"""From a study file to a plan of runs. It writes only to the cache, and knows no Snakemake."""
