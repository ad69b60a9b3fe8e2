"""Tells whether an algorithm has changed. docs/records.md states the rule."""
