"""Renaming names, and updating code when files move."""
