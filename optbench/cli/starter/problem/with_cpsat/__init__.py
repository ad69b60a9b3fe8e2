"""What `init --with cpsat` writes in place of the files above."""
