"""Cheapest routes of single cargo through the timetable."""
