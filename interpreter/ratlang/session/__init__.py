"""The REPL without its terminal: a persistent scope, with its commands and completions."""
