"""The REPL without its terminal: a lasting scope, with its commands and completions."""
