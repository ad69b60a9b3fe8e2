"""Bounds from whole plans at given prices, for orders whose cycles defeat the linear program."""
