"""Fetching dependencies and editing their entries. No other package runs `git`."""
