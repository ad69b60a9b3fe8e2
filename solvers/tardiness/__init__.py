"""Algorithms for equal-length jobs on one machine."""
