"""Algorithms for ordering within the working capital."""
