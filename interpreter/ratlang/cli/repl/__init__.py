"""The REPL: a session on a terminal or on a pipe. Only the terminal needs prompt_toolkit."""
