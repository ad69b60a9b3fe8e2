"""The branch and bound behind ``exact``."""
