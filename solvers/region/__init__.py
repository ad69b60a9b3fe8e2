"""Algorithms for the optimality region of an order."""
