"""Text to tokens to a tree and its errors. Nothing here does I/O."""
