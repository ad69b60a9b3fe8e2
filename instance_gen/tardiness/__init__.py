"""Generators of equal-length jobs."""
