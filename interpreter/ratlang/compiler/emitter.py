"""Builds Python syntax trees from templates.

A template is a constant of ours; a program's names and values only ever fill its holes, as nodes.
Each "line number" is an index into `places`, which is how a traceback leads back to rat source.
"""

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import count
from typing import Any, TypeAlias

from ratlang.library.module import Module
from ratlang.runtime.errors import Place
from ratlang.runtime.values import Value
from ratlang.syntax.source import Span


class Known:
    """A value that is known when compiling."""

    __slots__ = ("value",)

    def __init__(self, value: Value) -> None:
        self.value = value


# Code for a value: a Python expression, the name of a Python variable, or the value itself.
Code: TypeAlias = ast.expr | str | Known
Hole: TypeAlias = Code | list[Code] | list[ast.stmt]

_TEMPORARY = "%"


@cache
def _parsed(template: str) -> list[ast.stmt]:
    return ast.parse(template).body


class Emitter:
    def __init__(self, module: Module, helpers: dict[str, Any]) -> None:
        self.block: list[ast.stmt] = []
        self.places = [Place(module, Span(0, 0))]
        self.globals: dict[str, Any] = {**helpers, "__places__": self.places}
        self._module = module
        self._numbers = count()

    def expression(self, span: Span, template: str, /, **holes: Hole) -> ast.expr:
        (statement,) = _parsed(template)
        assert isinstance(statement, ast.Expr)
        return self._fill(statement.value, holes, self._line(span))  # type: ignore[no-any-return]

    def emit(self, span: Span, template: str, /, **holes: Hole) -> None:
        """Add statements to the current block. `*hole` splices values, and `hole` alone a block."""
        self.block += self._fill(_parsed(template), holes, self._line(span))

    @contextmanager
    def nested(self) -> Iterator[list[ast.stmt]]:
        """Collect what is emitted inside, instead of adding it to the current block."""
        outer, self.block = self.block, []
        try:
            yield self.block
        finally:
            self.block = outer

    def temporary(self) -> str:
        return f"{_TEMPORARY}{next(self._numbers)}"

    def saved(self, span: Span, code: Code) -> Code:
        """Evaluate `code` now, and give something that later statements cannot change."""
        if isinstance(code, Known) or (isinstance(code, str) and code.startswith(_TEMPORARY)):
            return code
        name = self.temporary()
        self.emit(span, "name = code", name=name, code=code)
        return name

    def atom(self, span: Span, code: Code) -> Code:
        """Evaluate `code` now, and give something that a template may mention twice."""
        return self.saved(span, code) if isinstance(code, ast.expr) else code

    def function(
        self, span: Span, parameters: list[str], rest: str | None, body: list[ast.stmt]
    ) -> str:
        name = self.temporary()
        self.emit(span, "def f(): body", body=body)
        definition = self.block[-1]
        assert isinstance(definition, ast.FunctionDef)
        position = _position(definition.lineno)
        definition.name = name
        definition.args.args = [ast.arg(parameter, **position) for parameter in parameters]
        definition.args.vararg = ast.arg(rest, **position) if rest else None
        return name

    def joined(self, span: Span, is_and: bool, tests: list[Code]) -> ast.expr:
        line = self._line(span)
        values = [self._node(test, ast.Load(), line) for test in tests]
        return ast.BoolOp(ast.And() if is_and else ast.Or(), values, **_position(line))

    def _line(self, span: Span) -> int:
        if self.places[-1].span is not span:
            self.places.append(Place(self._module, span))
        return len(self.places) - 1

    def _fill(self, part: Any, holes: dict[str, Hole], line: int) -> Any:
        if type(part) is list:
            return [node for item in part for node in self._fill_item(item, holes, line)]
        if type(part) is ast.Name and part.id in holes:
            return self._node(holes[part.id], part.ctx, line)
        if not isinstance(part, ast.AST) or not part._fields:
            return part
        fields = [self._fill(getattr(part, field, None), holes, line) for field in part._fields]
        return type(part)(*fields, **(_position(line) if part._attributes else {}))

    def _fill_item(self, item: Any, holes: dict[str, Hole], line: int) -> list[Any]:
        if type(item) in (ast.Starred, ast.Expr) and type(item.value) is ast.Name:
            hole = holes.get(item.value.id)
            if isinstance(hole, list) and type(item) is ast.Starred:
                return [self._node(code, ast.Load(), line) for code in hole]
            if isinstance(hole, list):
                return hole or [ast.Pass(**_position(line))]
        return [self._fill(item, holes, line)]

    def _node(self, code: Any, context: ast.expr_context, line: int) -> ast.expr:
        if isinstance(code, Known):
            if type(code.value) in (int, str, bool):
                return ast.Constant(code.value, **_position(line))
            name = f"#{next(self._numbers)}"
            self.globals[name] = code.value
            code = name
        return ast.Name(code, context, **_position(line)) if isinstance(code, str) else code


def _position(line: int) -> dict[str, Any]:
    return {"lineno": line, "end_lineno": line, "col_offset": 0, "end_col_offset": 0}
