"""One package per problem, one module per algorithm; each defines ALGORITHM."""
