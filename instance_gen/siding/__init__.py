"""Timetables for a single track with one siding."""
