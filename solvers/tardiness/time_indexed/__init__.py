"""The time-indexed model and its Lagrangian bound, behind ``exact``."""
