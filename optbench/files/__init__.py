"""Readers and writers that all problems share."""
