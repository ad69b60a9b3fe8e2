"""Bounds and solutions from prices on the hubs, where the routes have too many arcs to list."""
