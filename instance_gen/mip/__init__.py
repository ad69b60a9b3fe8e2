"""Generators and libraries of linear and mixed-integer programs."""
