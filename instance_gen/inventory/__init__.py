"""Product tables."""
