"""Column generation, its heuristics and its proof, behind ``exact``."""
