"""Generators of conveyors."""
