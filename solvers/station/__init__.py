"""Algorithms for routes through a railway station."""
