"""Features for typing code: completion and signature help."""
