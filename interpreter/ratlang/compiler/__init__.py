"""Trees to Python code objects, and the linking of them into a running program."""
