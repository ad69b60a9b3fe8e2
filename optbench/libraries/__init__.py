"""Public instance libraries: look-up and download."""
