"""Tells whether an algorithm has changed. docs/reference/records.md states the rule."""
