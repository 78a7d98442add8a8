"""What code does, for the compiler and the tools: its effects, its results and its live names."""
