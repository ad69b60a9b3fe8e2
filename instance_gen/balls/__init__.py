"""Sets of balls."""
