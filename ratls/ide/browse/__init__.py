"""Features for reading code: navigation, hover, highlighting and folding."""
