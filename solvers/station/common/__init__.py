"""The flow model of routes, and what each request can reach."""
