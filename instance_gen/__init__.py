"""One package per problem: modules that define GENERATOR, and libraries.py."""
