"""The tools for rat: a checker, a formatter and a language server."""
