"""Builds Python syntax trees from templates.

A template is a constant string of Python, such as `a + b`, whose names are holes to fill. A
program's names and values only ever fill holes, as nodes, and are never parsed as Python. Each
"line number" is an index into `places`, which is how a traceback leads back to rat source.
"""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import count
from typing import Any, TypeAlias, TypeVar

from ratlang.compiler.ir.nodes import Const
from ratlang.runtime.errors import Place

# Code for a value: a Python expression, the name of a Python variable, or the value itself.
Code: TypeAlias = ast.expr | str | Const
Hole: TypeAlias = Code | list[Code] | list[ast.stmt]

_LOAD = ast.Load()

# Makes a fresh copy of a part of a template, with its holes filled, on a given line.
Filler: TypeAlias = Callable[["Emitter", dict[str, Hole], int], Any]
N = TypeVar("N", bound=ast.AST)


class Emitter:
    """Collects the Python statements for one module, and the `globals` that they name.

    Code whose place is None is not the program's own, and is left out of call stacks.
    """

    def __init__(self, helpers: dict[str, Any]) -> None:
        self.block: list[ast.stmt] = []
        self.places: list[Place | None] = [None]
        self.globals = helpers.copy()
        self._numbers = count()

    def expression(self, place: Place | None, template: str, /, **holes: Hole) -> ast.expr:
        """A template's expression, with each name in `holes` replaced."""
        return _prepared(template, "eval")(self, holes, self._line(place))  # type: ignore[no-any-return]

    def emit(self, place: Place | None, template: str, /, **holes: Hole) -> None:
        """Add a template's statements to the current block, with each name in `holes` replaced.

        In a template, `*hole` splices in a list of values, and `hole` as a statement a block.
        """
        self.block += _prepared(template, "exec")(self, holes, self._line(place))

    @contextmanager
    def nested(self) -> Iterator[list[ast.stmt]]:
        """Collect what is emitted inside, instead of adding it to the current block."""
        outer, self.block = self.block, []
        try:
            yield self.block
        finally:
            self.block = outer

    def temporary(self) -> str:
        """A new Python name. No template has one like it."""
        return f"%{next(self._numbers)}"

    def define(
        self, place: Place | None, name: str, parameters: list[str], body: list[ast.stmt]
    ) -> None:
        """Emit a Python function. A last parameter that starts with `*` gathers the rest."""
        self.emit(place, "def f(): body", body=body)
        definition = self.block[-1]
        assert isinstance(definition, ast.FunctionDef)
        definition.name = name
        for parameter in parameters:
            argument = _at(ast.arg(parameter.removeprefix("*")), definition.lineno)
            if parameter.startswith("*"):
                definition.args.vararg = argument
            else:
                definition.args.args.append(argument)

    def _line(self, place: Place | None) -> int:
        if len(self.places) == 1 or self.places[-1] is not place:
            self.places.append(place)
        return len(self.places) - 1

    def node(self, code: Any, context: ast.expr_context, line: int) -> ast.expr:
        """`code` as a Python node. A value that is no Python constant becomes a global."""
        if type(code) is Const:
            if code.value is None or type(code.value) in (int, str, bool, bytes):
                return _at(ast.Constant(code.value), line)
            name = f"#{next(self._numbers)}"
            self.globals[name] = code.value
            code = name
        return _at(ast.Name(code, context), line) if type(code) is str else code


def _at(node: N, line: int) -> N:
    node.lineno, node.col_offset = line, 0  # type: ignore[attr-defined]
    return node


@cache
def _prepared(template: str, mode: str) -> Filler:
    """A template, parsed once, as a function that makes filled copies of it."""
    return _filler(ast.parse(template, mode=mode).body)  # type: ignore[attr-defined]


def _filler(part: Any) -> Filler:
    if type(part) is list:
        return _list_filler(part)
    if type(part) is ast.Name:
        name, context = part.id, part.ctx
        return lambda out, holes, line: out.node(holes.get(name, name), context, line)
    if not isinstance(part, ast.AST) or not part._fields:
        return lambda out, holes, line: part
    kind, fields = type(part), [_filler(getattr(part, field, None)) for field in part._fields]
    return lambda out, holes, line: _at(kind(*[fill(out, holes, line) for fill in fields]), line)


def _list_filler(parts: list[Any]) -> Filler:
    """The Filler for a list of nodes, into which a hole may splice any number of others."""

    def splice_name(part: Any) -> str:
        is_splice = type(part) in (ast.Starred, ast.Expr) and type(part.value) is ast.Name
        return part.value.id if is_splice else ""

    items = [(splice_name(part), type(part) is ast.Starred, _filler(part)) for part in parts]

    def fill_list(out: Emitter, holes: dict[str, Hole], line: int) -> list[Any]:
        nodes: list[Any] = []
        for name, is_starred, fill in items:
            hole = holes.get(name)
            if not isinstance(hole, list):
                nodes.append(fill(out, holes, line))
            elif is_starred:
                nodes += [out.node(code, _LOAD, line) for code in hole]
            else:
                nodes += hole or [_at(ast.Pass(), line)]
        return nodes

    return fill_list
