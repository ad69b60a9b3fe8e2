"""The dual active-set method behind ``exact``."""
