"""Generators of timetables and cargo."""
