"""Algorithms for a point common to n balls."""
