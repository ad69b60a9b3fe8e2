"""Algorithms for linear and mixed-integer programs."""
