"""The handlers for running and debugging code."""
