"""Simulated annealing that rips up routes and lays them anew."""
