"""The handlers for reading code: navigation, hover, hints and highlighting."""
