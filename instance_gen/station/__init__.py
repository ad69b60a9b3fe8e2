"""Instances of routes through a railway station."""
