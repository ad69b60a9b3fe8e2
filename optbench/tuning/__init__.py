"""Tunes a method by a race of stored runs, and tests the winner on cases that it has not seen."""
