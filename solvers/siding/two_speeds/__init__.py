"""The search for lines on which the two categories run at different speeds."""
