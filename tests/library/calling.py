"""Calls to the functions of `std`, with Python values or rat source as arguments."""

from support import value_of


def as_source(value):
    return as_list(value) if isinstance(value, list | tuple) else str(value)


def as_list(values):
    return f"list[{', '.join(map(as_source, values))}]"


def std(name, *arguments):
    """The printed value of a call."""
    return value_of(f"use std {name}; {name}({', '.join(map(as_source, arguments))})")
