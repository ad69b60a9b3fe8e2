"""Dynamic programming over labels, behind ``dp`` and ``exact``."""
