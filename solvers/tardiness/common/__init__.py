"""Schedules of job orders, and the best one so far."""
