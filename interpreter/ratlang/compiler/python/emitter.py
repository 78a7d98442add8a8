"""Builds Python syntax trees from templates.

A template is a constant string of Python, such as `a + b`, whose names are holes to fill. A
program's names and values only ever fill holes, as nodes, and are never parsed as Python. Each
"line number" is an index into `places`, which is how a traceback leads back to rat source.
"""

import _ast as ast  # the classes alone, since importing `ast` would slow every start
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import count
from typing import Any, TypeAlias

from ratlang.compiler.ir.nodes import Const
from ratlang.runtime.errors import Place

# Code for a value: a Python expression, the name of a Python variable, or the value itself.
Code: TypeAlias = ast.expr | str | Const
Hole: TypeAlias = Code | list[Code] | list[ast.stmt]

_LOAD = ast.Load()

# The nodes that may skip some of their operands, with how many they evaluate first.
_ALWAYS_EVALUATED = {ast.IfExp: 1, ast.BoolOp: 1, ast.Compare: 2}

_NODE_CLASSES = vars(ast).copy()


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
        return self._filled(place, template, holes)[0].value  # type: ignore[no-any-return]

    def emit(self, place: Place | None, template: str, /, **holes: Hole) -> None:
        """Add a template's statements to the current block, with each name in `holes` replaced.

        In a template, `*hole` splices in a list of values, and `hole` as a statement a block.
        """
        self.block += self._filled(place, template, holes)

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
            argument = ast.arg(parameter.removeprefix("*"), lineno=definition.lineno, col_offset=0)
            if parameter.startswith("*"):
                definition.args.vararg = argument
            else:
                definition.args.args.append(argument)

    def _line(self, place: Place | None) -> int:
        if len(self.places) == 1 or self.places[-1] is not place:
            self.places.append(place)
        return len(self.places) - 1

    def _filled(self, place: Place | None, template: str, holes: dict[str, Any]) -> list[Any]:
        at = {"lineno": self._line(place), "col_offset": 0}

        def node(code: Any, context: ast.expr_context = _LOAD) -> Any:
            if type(code) is Const:
                if code.value is None or type(code.value) in (int, str, bool, bytes):
                    return ast.Constant(code.value, **at)  # type: ignore[arg-type]
                self.globals[name := f"#{next(self._numbers)}"] = code.value
                code = name
            return ast.Name(code, context, **at) if type(code) is str else code

        def named(name: str, context: ast.expr_context = _LOAD) -> Any:
            return node(holes.get(name, name), context)

        def values(name: str) -> list[Any]:
            hole = holes.get(name)
            return (
                [*map(node, hole)]
                if type(hole) is list
                else [ast.Starred(named(name), _LOAD, **at)]
            )

        def body(name: str) -> list[Any]:
            hole = holes.get(name)
            return hole or [ast.Pass(**at)] if type(hole) is list else [ast.Expr(named(name), **at)]

        return _builder(template)(named, values, body, at)


@cache
def _parsed(template: str) -> list[ast.stmt]:
    return compile(template, "<template>", "exec", ast.PyCF_ONLY_AST).body  # type: ignore[no-any-return, attr-defined]


@cache
def _builder(template: str) -> Callable[..., list[Any]]:
    """A function that makes copies of a template, which is quicker than a walk each time.

    It takes the functions that fill in a name, a `*name` and a statement `name`, and a position.
    """
    code = f"lambda name, values, body, at: {_construction(_parsed(template))}"
    return eval(code, _NODE_CLASSES)  # type: ignore[no-any-return]


def _construction(part: Any) -> str:
    """A Python expression that builds a part of a template."""
    if type(part) is list:
        return f"[{', '.join(map(_item_construction, part))}]"
    if type(part) is ast.Name:
        return f"name({part.id!r}{'' if type(part.ctx) is ast.Load else ', Store()'})"
    if not isinstance(part, ast.AST):
        return repr(part)
    fields = [_construction(getattr(part, field, None)) for field in part._fields]
    return f"{type(part).__name__}({', '.join(fields + ['**at'] * bool(part._attributes))})"


def _item_construction(part: Any) -> str:
    """The same for an item of a list, in whose place a hole may splice any number of nodes."""
    if type(part) not in (ast.Starred, ast.Expr) or type(part.value) is not ast.Name:
        return _construction(part)
    return f"*{'values' if type(part) is ast.Starred else 'body'}({part.value.id!r})"


@cache
def is_expression(template: str) -> bool:
    """Whether a template is one expression. A line break after it makes it a statement."""
    return "\n" not in template and [*map(type, _parsed(template))] == [ast.Expr]


def names_in(template: str) -> list[tuple[str, bool]]:
    """The names in an expression in the order of evaluation, and whether each is always reached."""
    found = []

    def visit(part: Any, is_reached: bool) -> None:
        if type(part) is ast.Name:
            found.append((part.id, is_reached))
        elif isinstance(part, ast.AST):
            fields = (getattr(part, field) for field in part._fields)
            children = [c for f in fields for c in (f if type(f) is list else [f])]
            operands = [child for child in children if isinstance(child, ast.expr)]
            certain = _ALWAYS_EVALUATED.get(type(part), len(operands))
            for index, operand in enumerate(operands):
                visit(operand, is_reached and index < certain)

    visit(_parsed(template)[0], True)
    return found
