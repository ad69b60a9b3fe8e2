"""The rounds of Dinkelbach's method, on our own tree or on a backend."""
