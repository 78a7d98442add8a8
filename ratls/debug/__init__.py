"""`ratls debug`: a debug adapter, and the process in which it runs the program."""
