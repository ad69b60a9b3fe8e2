"""A study as one zip file for a reviewer: packing, rechecking, and merging into results."""
