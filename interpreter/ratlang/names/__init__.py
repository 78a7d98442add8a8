"""Name resolution, shared by the compiler and the tools."""
