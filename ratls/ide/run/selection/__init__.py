"""Running a selection: what it needs, and its value."""
