"""Tables, charts and their formats, shared by problems and reports."""
