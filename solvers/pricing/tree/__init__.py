"""The branch and bound behind ``exact`` and ``curve``."""
