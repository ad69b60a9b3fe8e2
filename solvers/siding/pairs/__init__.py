"""The disjunctive model over pairs of trains."""
