"""The `rat` command: its entry point, the terminal and reports. Only commands import it."""
