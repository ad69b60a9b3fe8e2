"""An exact search, from the bottom track to the top, of a station without flyovers."""
