"""The volume of an order's optimality region."""
