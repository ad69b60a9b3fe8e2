"""How ``exact`` searches a line with many blocks: one sequence of groups at a time."""
