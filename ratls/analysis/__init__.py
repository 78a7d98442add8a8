"""What the checker and the editor features know about a program: types, constants, summaries."""
