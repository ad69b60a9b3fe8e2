"""Algorithms for operation blocks, product groups and lot sizes."""
