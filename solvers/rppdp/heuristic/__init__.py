"""Adaptive large neighbourhood search, and simulated annealing on its moves."""
