"""The `rat` command: options, the REPL and the test runner."""
