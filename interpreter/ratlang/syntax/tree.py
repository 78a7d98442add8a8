"""The syntax tree. Every node is a `Span`; `Invalid` is code that could not be parsed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar

from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import Token


class Node(Span):
    """A part of the tree, which is also its span in the source."""

    def children(self) -> Sequence[Node]:
        """The nodes directly inside this one, in source order."""
        return ()


class Number(Node):
    """`1.5`, `2/3`, `inf` or `nan`. `text` is as written."""

    text: str


class Text(Node):
    """`'text'`. `value` is without the quotes."""

    value: str


class Name(Node):
    """`x`, whether it is read or bound."""

    name: str


class ListLiteral(Node):
    """`list[a, b]`"""

    items: list[Expression]

    def children(self) -> Sequence[Node]:
        return self.items


class Parenthesized(Node):
    """`(inner)`"""

    inner: Expression

    def children(self) -> Sequence[Node]:
        return (self.inner,)


class Call(Node):
    """`f(a, b)` or `(callee)(a, b)`"""

    callee: Name | Parenthesized
    opener: Token
    arguments: list[Expression]

    def children(self) -> Sequence[Node]:
        return (self.callee, *self.arguments)


class Prefix(Node):
    """`-a`, `+a` or `!a`"""

    operator: Token
    operand: Expression

    def children(self) -> Sequence[Node]:
        return (self.operand,)


class Infix(Node):
    """`a + b - c`: operators of one precedence, grouped to the left.

    It is flat, so that a long sum is not deep. A comparison or a power has two operands.
    """

    operands: list[Expression]
    operators: list[Token]

    def children(self) -> Sequence[Node]:
        return self.operands


class Block(Node):
    """`{ a; b }`"""

    statements: list[Statement]

    @property
    def executable(self) -> list[Statement]:
        """The statements that run: all but `use` and `function`, which only declare names."""
        return [node for node in self.statements if type(node) not in (Use, Header)]

    def children(self) -> Sequence[Node]:
        return self.statements


class If(Node):
    """`if condition { ... } else { ... }`"""

    condition: Expression
    then: Block
    otherwise: Block | None

    def children(self) -> Sequence[Node]:
        return _present(self.condition, self.then, self.otherwise)


class Arm(Node):
    """`guard => body`"""

    guard: Expression
    body: Block | Statement

    def children(self) -> Sequence[Node]:
        return (self.guard, self.body)


class Choice(Node):
    """`when { arms }`, `case subject { arms }` or `switch test subject { arms }`"""

    keyword: Token
    test: Token | Parenthesized | None
    subject: Expression | None
    arms: list[Arm]
    braces: Span
    otherwise: Block | None

    @property
    def comparison(self) -> Token | None:
        """The operator that guards are compared with. For `case`, a `==` on its keyword."""
        if self.keyword.kind == "case":
            return Token(self.keyword.start, self.keyword.end, "==", "case")
        return self.test if isinstance(self.test, Token) else None

    def children(self) -> Sequence[Node]:
        return _present(self.test, self.subject, *self.arms, self.otherwise)


class Invalid(Node):
    """Missing or invalid code, with the parts of it that could be parsed."""

    parts: list[Node]

    def children(self) -> Sequence[Node]:
        return self.parts


class Break(Node):
    """`break`"""


class Return(Node):
    """`return` or `return value`"""

    value: Expression | None

    def children(self) -> Sequence[Node]:
        return _present(self.value)


class Assignment(Node):
    """`let x = value`, `mutable x = value` or `update x = lazy value`"""

    keyword: Literal["let", "mutable", "update"]
    name: Name | None
    lazy: bool
    value: Expression

    def children(self) -> Sequence[Node]:
        return (self.name, self.value) if self.name else (self.value,)


class Loop(Node):
    """`loop { ... }`"""

    body: Block

    def children(self) -> Sequence[Node]:
        return (self.body,)


class Each(Node):
    """`each name in items { ... }`"""

    name: Name | None
    items: Expression
    body: Block

    def children(self) -> Sequence[Node]:
        return _present(self.name, self.items, self.body)


class Use(Node):
    """`use folder name as alias`"""

    folder: Token | None
    name: Name | None
    alias: Name | None

    def children(self) -> Sequence[Node]:
        return _present(self.name, self.alias)


class Parameter(Node):
    """`a` or `lazy a` in a `function` statement. Without a name it is `...`."""

    name: Name | None
    lazy: bool

    def children(self) -> Sequence[Node]:
        return _present(self.name)


class Header(Node):
    """`function name(a, b)`"""

    name: Name | None
    parameters: list[Parameter]

    def children(self) -> Sequence[Node]:
        return _present(self.name, *self.parameters)


Expression: TypeAlias = (
    Number
    | Text
    | Name
    | ListLiteral
    | Parenthesized
    | Call
    | Prefix
    | Infix
    | If
    | Choice
    | Invalid
)
Statement: TypeAlias = Expression | Break | Return | Assignment | Loop | Each | Use | Header
ArmBody: TypeAlias = Block | Statement | None

N = TypeVar("N", bound=Node)


class Tree(Block):
    """A parsed text. `damaged` lists the spans whose structure error recovery had to guess."""

    tokens: list[Token]
    comments: list[Token]
    errors: list[Diagnostic]
    damaged: list[Span]
    is_recovery_local: bool = True
    """Whether recovery from errors neither consulted nor changed statements far from them."""

    @cached_property
    def has_balanced_braces(self) -> bool:
        kinds = [token.kind for token in self.tokens]
        return kinds.count("{") == kinds.count("}")

    @property
    def loops(self) -> list[Loop | Each]:
        """Every `loop`, and then every `each`."""
        return [*self.find_all(Loop), *self.find_all(Each)]

    def find_all(self, kind: type[N]) -> list[N]:
        """The nodes of one class, in source order."""
        return self.nodes[kind]

    @cached_property
    def nodes(self) -> dict[type[Node], list[Any]]:
        """The nodes of each class, in source order."""
        found = defaultdict(list)
        # Without the tree itself, since that cycle would keep an old text's tokens alive.
        pending: list[Node] = [*reversed(self.statements)]
        while pending:  # `walk`, inlined for speed
            node = pending.pop()
            found[kind := type(node)].append(node)
            if kind is not Name and kind is not Number:
                pending += node.children()[::-1]
        return found


def walk(node: Node) -> Iterator[Node]:
    """`node` and all inside it, in source order."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        if children := node.children():
            pending += children[::-1]


def names_in(*nodes: Node) -> set[str]:
    """The names that are mentioned anywhere in `nodes`."""
    return {inner.name for node in nodes for inner in walk(node) if type(inner) is Name}


def arm_bodies(node: If | Choice) -> list[ArmBody]:
    """The body of each arm, and last the `else`, which is None if it is missing."""
    if isinstance(node, If):
        return [node.then, node.otherwise]
    return [*(arm.body for arm in node.arms), node.otherwise]


def unwrap(node: N) -> N | Expression:
    """`node` without the parentheses and prefix `+` around it, which do nothing."""
    inner: N | Expression = node
    while True:
        if type(inner) is Parenthesized:
            inner = inner.inner
        elif type(inner) is Prefix and inner.operator.kind == "+":
            inner = inner.operand
        else:
            return inner


def _present(*parts: Span | None) -> list[Node]:
    return [part for part in parts if isinstance(part, Node)]
