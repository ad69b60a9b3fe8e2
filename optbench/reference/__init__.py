"""The published results. ``published`` links to results/reference, so that a wheel holds them."""
