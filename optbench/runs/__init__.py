"""One run: its identity, its supervised process and its checked record."""
