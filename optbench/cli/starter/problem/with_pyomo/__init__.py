"""What `init --with pyomo` writes in place of the files above."""
