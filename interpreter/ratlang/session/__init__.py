"""A lasting scope with its commands and completions. It knows no terminal."""
