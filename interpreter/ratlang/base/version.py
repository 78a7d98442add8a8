"""The version of `rat` and `ratls`."""

VERSION = "0.1.0"
