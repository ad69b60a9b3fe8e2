"""Instances of reliable production process design."""
