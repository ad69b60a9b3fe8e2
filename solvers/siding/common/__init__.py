"""What the algorithms for the single track share."""
