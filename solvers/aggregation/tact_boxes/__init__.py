"""The best cycle over all designs at once, by branching on the tact times."""
