"""Algorithms for reliable production process design."""
