"""Processes, signals, locks, caches, facts of the machine, and Python's imports."""
