"""Candidate conversions, the particle swarm and the model of a plan."""
