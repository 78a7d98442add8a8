"""The syntax tree. Every node is its own span; `Invalid` stands for what could not be read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Literal, TypeAlias, TypeVar, cast

from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import Token


class Node(Span):
    def children(self) -> Sequence[Node]:
        """The nodes directly inside this one, in source order."""
        return ()


class Number(Node):
    """A number token, `inf` or `nan`, as written."""

    text: str


class Text(Node):
    value: str


class Name(Node):
    name: str


class ListLiteral(Node):
    items: list[Expression]

    def children(self) -> Sequence[Node]:
        return self.items


class Parenthesized(Node):
    inner: Expression

    def children(self) -> Sequence[Node]:
        return (self.inner,)


class Call(Node):
    callee: Name | Parenthesized
    opener: Token
    arguments: list[Expression]

    def children(self) -> Sequence[Node]:
        return (self.callee, *self.arguments)


class Prefix(Node):
    operator: Token
    operand: Expression

    def children(self) -> Sequence[Node]:
        return (self.operand,)


class Infix(Node):
    """Operators of one precedence, grouped to the left. Flat, so that a long sum is not deep.

    A comparison or a power has two operands.
    """

    operands: list[Expression]
    operators: list[Token]

    def children(self) -> Sequence[Node]:
        return self.operands


class Block(Node):
    statements: list[Statement]

    @property
    def executable(self) -> list[Statement]:
        """The statements that run: all but `use` and `function`, which only declare names."""
        return [node for node in self.statements if type(node) not in (Use, Header)]

    def children(self) -> Sequence[Node]:
        return self.statements


class If(Node):
    condition: Expression
    then: Block
    otherwise: Block | None

    def children(self) -> Sequence[Node]:
        return _present(self.condition, self.then, self.otherwise)


class Arm(Node):
    guard: Expression
    body: Block | Statement

    def children(self) -> Sequence[Node]:
        return (self.guard, self.body)


class Choice(Node):
    """`when`, `case` or `switch`. Only `switch` has a `test`, and `when` has no `subject`."""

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
    """Missing or unreadable code, with whatever could be made out inside it."""

    parts: list[Node]

    def children(self) -> Sequence[Node]:
        return self.parts


class Break(Node):
    pass


class Return(Node):
    value: Expression | None

    def children(self) -> Sequence[Node]:
        return _present(self.value)


class Assignment(Node):
    keyword: Literal["let", "mutable", "update"]
    name: Name | None
    lazy: bool
    value: Expression

    def children(self) -> Sequence[Node]:
        return (self.name, self.value) if self.name else (self.value,)


class Loop(Node):
    body: Block

    def children(self) -> Sequence[Node]:
        return (self.body,)


class Each(Node):
    name: Name | None
    items: Expression
    body: Block

    def children(self) -> Sequence[Node]:
        return _present(self.name, self.items, self.body)


class Use(Node):
    folder: Token | None
    name: Name | None
    alias: Name | None

    def children(self) -> Sequence[Node]:
        return _present(self.name, self.alias)


class Parameter(Node):
    """A parameter. Without a name it is `...`."""

    name: Name | None
    lazy: bool

    def children(self) -> Sequence[Node]:
        return _present(self.name)


class Header(Node):
    """The `function` statement."""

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

N = TypeVar("N", bound=Node)


class Tree(Block):
    """A parsed text. `damaged` holds the stretches whose shape is a guess, after an error."""

    tokens: list[Token]
    comments: list[Token]
    errors: list[Diagnostic]
    damaged: list[Span]

    @cached_property
    def has_balanced_braces(self) -> bool:
        kinds = [token.kind for token in self.tokens]
        return kinds.count("{") == kinds.count("}")

    def find_all(self, kind: type[N]) -> list[N]:
        """The nodes of one class, in source order."""
        return cast("list[N]", self._nodes_by_class[kind])

    @cached_property
    def _nodes_by_class(self) -> dict[type[Node], list[Node]]:
        found = defaultdict(list)
        # Without the tree itself, since that cycle would keep an old text's tokens alive.
        pending: list[Node] = [*reversed(self.statements)]
        while pending:  # as `walk` does, but every file pays for this one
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
