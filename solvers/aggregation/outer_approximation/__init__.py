"""The model and cuts with which ``exact`` bounds the cost from below."""
