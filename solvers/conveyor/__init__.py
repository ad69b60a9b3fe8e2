"""Algorithms that share out the kits of a conveyor."""
