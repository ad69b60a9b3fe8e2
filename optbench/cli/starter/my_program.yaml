# How to call an executable. For a compiled one, start with its path: [./solver, ...]
command: ["{python}", my_program.py, "{clean_instance}", "{solution}", "{sort_by}"]
parameters: {sort_by: release}
kind: heuristic
