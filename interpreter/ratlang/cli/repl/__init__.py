"""The REPL. Only `terminal` and what it alone uses import prompt_toolkit."""
