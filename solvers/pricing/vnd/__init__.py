"""Variable neighbourhood descent."""
