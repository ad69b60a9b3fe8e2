"""Users' own algorithms and problems: Python files, installed plugins and executables."""
