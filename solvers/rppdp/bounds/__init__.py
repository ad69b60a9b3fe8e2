"""Lower bounds: relaxations, and the first-order method that solves them."""
