"""What `init --with pulp` writes in place of the files above."""
