"""Running a script from a command line, in this process or in a worker."""
