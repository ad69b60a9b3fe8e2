"""Simulated annealing over services; chargers and links follow from them."""
