"""From a study file to the jobs of the workflow."""
