"""One package per problem; each defines PROBLEM."""
