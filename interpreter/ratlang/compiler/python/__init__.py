"""The back end: turns the IR into Python functions, by way of Python's syntax tree."""
