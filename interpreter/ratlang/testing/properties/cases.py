"""The arguments of one case of a property, as plain data that can pass between processes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias


@dataclass(frozen=True)
class LibraryFunction:
    """A drawn Function: the one that `use folder name` brings in."""

    folder: str
    name: str


# A string is Text, and a tuple is a List.
Drawn: TypeAlias = "int | Fraction | str | LibraryFunction | tuple[Drawn, ...]"


@dataclass(frozen=True)
class Case:
    """A value for each parameter that a property mentions, in the order of the parameters."""

    arguments: tuple[tuple[str, Drawn], ...]

    def __str__(self) -> str:
        return ", ".join(f"{name} = {_code(value)}" for name, value in self.arguments)

    def as_example(self, code: str) -> str:
        """The `@example` that tries the property `code` on this case."""
        functions = dict.fromkeys(_functions_in(value for _, value in self.arguments))
        uses = [f"use {each.folder} {each.name}" for each in functions if each.folder != "auto"]
        constants = [f"let {name} = {_code(value)}" for name, value in self.arguments]
        return f"@example {'; '.join([*uses, *constants, code])} => 1"


def _code(value: Drawn) -> str:
    if isinstance(value, LibraryFunction):
        return value.name
    if isinstance(value, str):
        is_literal = value.isprintable() and "'" not in value
        return f"'{value}'" if is_literal else _code(tuple(map(ord, value)))
    if isinstance(value, tuple):
        return f"list[{', '.join(map(_code, value))}]"
    return str(value)


def _functions_in(values: Iterable[Drawn]) -> Iterator[LibraryFunction]:
    for value in values:
        if isinstance(value, LibraryFunction):
            yield value
        elif isinstance(value, tuple):
            yield from _functions_in(value)
