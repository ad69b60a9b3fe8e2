"""Instances of operation blocks, product groups and lot sizes."""
