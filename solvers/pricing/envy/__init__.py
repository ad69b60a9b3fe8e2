"""A bound over price bands, which knows that no customer envies another's purchase."""
