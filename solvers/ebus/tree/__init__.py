"""Branch and bound with a dense dual simplex method, whose tableau shrinks down the tree."""
