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

from ratlang.project.module import Module
from ratlang.runtime.errors import Place
from ratlang.runtime.values import Value
from ratlang.syntax.source import Span


class Known:
    """A compile-time constant."""

    __slots__ = ("value",)

    def __init__(self, value: Value) -> None:
        self.value = value


# Code for a value: a Python expression, the name of a Python variable, or the value itself.
Code: TypeAlias = ast.expr | str | Known
Hole: TypeAlias = Code | list[Code] | list[ast.stmt]

_TEMPORARY = "%"
_LOAD = ast.Load()

# Makes a fresh copy of a part of a template, with its holes filled, on a given line.
Filler: TypeAlias = Callable[["Emitter", dict[str, Hole], int], Any]
N = TypeVar("N", bound=ast.AST)


def is_positive_int(code: Code) -> bool:
    """Whether `code` is a constant `int` above 0."""
    return isinstance(code, Known) and type(code.value) is int and code.value > 0


class Emitter:
    """Collects the Python statements for one module, and the globals that they name."""

    def __init__(self, module: Module, helpers: dict[str, Any]) -> None:
        self.block: list[ast.stmt] = []
        self.places = [Place(module, Span(0, 0))]
        self.globals: dict[str, Any] = {**helpers, "__places__": self.places}
        self._module = module
        self._numbers = count()

    def expression(self, span: Span, template: str, /, **holes: Hole) -> ast.expr:
        """A template's expression, with each name in `holes` replaced."""
        return _prepared(template, "eval")(self, holes, self._line(span))  # type: ignore[no-any-return]

    def emit(self, span: Span, template: str, /, **holes: Hole) -> None:
        """Add a template's statements to the current block, with each name in `holes` replaced.

        In a template, `*hole` splices in a list of values, and `hole` as a statement a block.
        """
        self.block += _prepared(template, "exec")(self, holes, self._line(span))

    @contextmanager
    def nested(self) -> Iterator[list[ast.stmt]]:
        """Collect what is emitted inside, instead of adding it to the current block."""
        outer, self.block = self.block, []
        try:
            yield self.block
        finally:
            self.block = outer

    def temporary(self) -> str:
        """The name of a new Python local."""
        return f"{_TEMPORARY}{next(self._numbers)}"

    def saved(self, span: Span, code: Code) -> Code:
        """Evaluate `code` now, into a temporary unless it is one already or is a constant."""
        if isinstance(code, Known) or (isinstance(code, str) and code.startswith(_TEMPORARY)):
            return code
        name = self.temporary()
        self.emit(span, "name = code", name=name, code=code)
        return name

    def atom(self, span: Span, code: Code) -> Code:
        """`code` as a name or a constant, which a template may mention twice.

        Unlike `saved`, this leaves a variable as it is, so a later statement may change it.
        """
        return self.saved(span, code) if isinstance(code, ast.expr) else code

    def function(
        self, span: Span, parameters: list[str], rest: str | None, body: list[ast.stmt]
    ) -> str:
        """Emit a Python function, and give its name."""
        name = self.temporary()
        self.emit(span, "def f(): body", body=body)
        definition = self.block[-1]
        assert isinstance(definition, ast.FunctionDef)
        line = definition.lineno
        definition.name = name
        definition.args.args = [_at(ast.arg(parameter), line) for parameter in parameters]
        definition.args.vararg = _at(ast.arg(rest), line) if rest else None
        return name

    def declare_nonlocal(self, span: Span, names: list[str]) -> None:
        if names:
            self.block.append(_at(ast.Nonlocal(names), self._line(span)))

    def joined(self, span: Span, is_and: bool, tests: list[Code]) -> ast.expr:
        """`tests` joined by Python's `and`, or by `or`."""
        line = self._line(span)
        values = [self.node(test, _LOAD, line) for test in tests]
        if len(values) == 1:
            return values[0]
        return _at(ast.BoolOp(ast.And() if is_and else ast.Or(), values), line)

    def _line(self, span: Span) -> int:
        if self.places[-1].span is not span:
            self.places.append(Place(self._module, span))
        return len(self.places) - 1

    def node(self, code: Any, context: ast.expr_context, line: int) -> ast.expr:
        """`code` as a Python node. A value that is no Python constant becomes a global."""
        if isinstance(code, Known):
            if type(code.value) in (int, str, bool):
                return _at(ast.Constant(code.value), line)
            name = f"#{next(self._numbers)}"
            self.globals[name] = code.value
            code = name
        return _at(ast.Name(code, context), line) if isinstance(code, str) else code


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
