"""How ``exact`` searches a line: one sequence of groups at a time."""
