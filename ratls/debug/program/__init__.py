"""The child process that runs the program being debugged."""
