"""Algorithms for the threshold stability of mill pricing."""
