"""The types of values, and what operators and functions require and give."""
