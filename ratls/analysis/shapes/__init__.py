"""The shapes of a function's values: their inference, and the mismatches among them."""
