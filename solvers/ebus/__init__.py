"""Algorithms for converting bus routes to electric."""
