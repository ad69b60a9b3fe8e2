"""The search for the order of the largest volume."""
