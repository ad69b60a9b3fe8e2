"""Instances of facility location and mill pricing."""
