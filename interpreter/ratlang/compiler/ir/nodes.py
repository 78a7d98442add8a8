"""The IR: structured three-address code.

A statement reads its `operands`, which are variables or constants, and may write one `target`.
Control flow stays structured, since Python has no `goto`. Every path ends in a `Return`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from typing import Literal, TypeAlias, TypeVar

from ratlang.base.record import Record
from ratlang.compiler.mode import Probe
from ratlang.project.module import Module
from ratlang.runtime.errors import Place
from ratlang.runtime.values import Value

# The form that a List takes while one variable owns it. See `runtime/owned.py`.
Kind = Literal["array", "queue", "dictionary", "heap", "tuple"]


class Var:
    """A variable. `name` is that of a rat variable, or empty for a temporary.

    One that `is_pinned` may be read by lazy code at any time, so it never owns a List.
    """

    __slots__ = ("is_pinned", "name")

    def __init__(self, name: str = "") -> None:
        self.name = name
        self.is_pinned = False


class Const:
    """A constant: a rat value, or a Python object that a primitive takes."""

    __slots__ = ("value",)

    def __init__(self, value: Value) -> None:
        self.value = value


Operand: TypeAlias = Var | Const
Block: TypeAlias = list["Statement"]


class InlinedCall(Record):
    """A call that was replaced by the callee's body, as a call stack needs it."""

    place: Place
    arguments: Mapping[str, Operand]


class InlinedPlace(Place):
    """A copy of the place `original`, in the body of an inlined function."""

    call: InlinedCall
    original: Place


class Statement(Record):
    """One step of a function. Errors in it are reported at `place`."""

    place: Place
    target: Var | None
    operands: list[Operand]

    def blocks(self) -> Sequence[Block]:
        """The blocks directly inside this statement."""
        return ()


class Assign(Statement):
    """`target = operand`"""


class Prim(Statement):
    """`target = op(operands)`, for an operation that the back end has a template for.

    One that stands for a native has it as its `function`, and falls back on it. The passes fill in
    the rest: the `kind` of List that the first operand may own, and `facts` that spare tests.
    `skipped` has the statements that it was moved ahead of, whose errors come before its own.
    """

    op: str
    function: Module | None = None
    kind: Kind | None = None
    facts: Set[str] = frozenset()
    skipped: Sequence[Prim] = ()


class CellUpdate(Prim):
    """`replace_element(table, to, replace_element(row, column, value))` as one operation.

    The operands are `table, to, source, row, column, value`, where `row` is the table's element at
    `source`. `row_place` is that of the inner call.
    """

    row_place: Place | None = None


class Call(Statement):
    """`target = function(operands)`. With a `callee`, it skips the public entry."""

    function: Module
    callee: Function | None = None


class Closure(Statement):
    """`target` = a Python function that runs `function`, which reads the `operands`."""

    function: Function


class Mark(Statement):
    """Runs a probe. The operands are its `value`, and then its variables.

    A variable that lives in the Scope is given as the constant of its name. Those in `viewed` may
    own their List, of which the probe gets a view.
    """

    probe: Probe
    viewed: Set[Operand] = frozenset()


class If(Statement):
    """Runs `then` if the operand, a Python truth value, is true, and else `otherwise`."""

    then: Block
    otherwise: Block

    def blocks(self) -> Sequence[Block]:
        return (self.then, self.otherwise)


class Loop(Statement):
    """Runs `body` until a `Break`. With a `target`, once for each element of the operand."""

    body: Block

    def blocks(self) -> Sequence[Block]:
        return (self.body,)


class Finally(Statement):
    """Runs `body`, and then `cleanup` however that ends. The cleanup reads no variable."""

    body: Block
    cleanup: Block

    def blocks(self) -> Sequence[Block]:
        return (self.body, self.cleanup)


class Break(Statement):
    """Leaves the innermost loop."""


class Return(Statement):
    """Leaves the function, with the operand as its result."""


class Function(Record):
    """The code of a module, of a lazy expression, or of a deeply nested loop.

    With `has_rest`, the last parameter gathers the remaining arguments. `returns_owned` is set by
    the passes if the result may be an owned List, which only direct callers can take.
    """

    place: Place
    parameters: list[Var]
    body: Block
    has_rest: bool = False
    has_scope: bool = False
    has_probes: bool = False
    returns_owned: bool = False
    borrowed: Set[Var] = frozenset()
    """The parameters whose Lists it only reads."""


S = TypeVar("S", bound=Statement)
_COMPOUND = frozenset({If, Loop, Finally})


def walk(block: Block) -> Block:
    """The statements of a block at all depths, in order, without those of closures."""
    statements: Block = []
    pending = block[::-1]
    while pending:
        statements.append(statement := pending.pop())
        if type(statement) in _COMPOUND:
            for inner in statement.blocks()[::-1]:
                pending += inner[::-1]
    return statements


def blocks_in(block: Block) -> list[Block]:
    """A block and all the blocks inside it."""
    return [block, *(inner for statement in walk(block) for inner in statement.blocks())]


def with_closures(function: Function) -> list[Function]:
    """A function, and the closures in it at all depths."""
    functions = [function]
    for outer in functions:  # grows as it goes
        functions += [each.function for each in walk(outer.body) if type(each) is Closure]
    return functions


def copied(statement: S) -> S:
    """A copy of a statement with its own list of operands. Blocks inside it are shared."""
    copy = object.__new__(type(statement))
    vars(copy).update(vars(statement), operands=statement.operands.copy())
    return copy


def functions_reached(function: Function) -> list[Module]:
    """The functions that this one calls or takes as values, in order."""
    statements = (each for body in with_closures(function) for each in walk(body.body))
    return [each.function for each in statements if isinstance(each, Call | Prim) and each.function]
