"""The `ratls` command."""
