"""Comparing actual values and output with the expected ones, and describing the difference."""
