"""Methods for freight scheduling."""
