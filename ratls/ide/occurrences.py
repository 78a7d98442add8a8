"""Every place where a file mentions a variable or a function, and which one it means."""

from bisect import bisect_right
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from ratlang.library.module import Module
from ratlang.names.bindings import NOTHING, TREE_MAKERS, Definition, State, reaching
from ratlang.syntax import tree as t
from ratlang.syntax.lexer import lex
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS, Token
from ratls.analysis.analyzer import Analysis

Role = Literal["definition", "update", "read", "import", "operator", "quoted"]


@dataclass
class Location:
    source: Source
    span: Span


@dataclass
class Occurrence:
    """`symbol` is equal for all mentions of one thing: a function's Module, or a local name's key.

    An alias is a local name that has a `function`. `scope` is the file's analysis, or an example's.
    """

    span: Span
    name: str
    role: Role
    scope: Analysis
    symbol: Hashable
    function: Module | None = None
    state: State | None = None

    @property
    def definitions(self) -> list[Definition]:
        """The `let`, `mutable`, parameter or the like that this may stem from."""
        if self.state is None:
            return []
        found = [d for d in reaching(self.state, through_updates=True) if d.kind != "update"]
        anywhere = (d for d in self.scope.names.definitions if d.name == self.name)
        found = found or [d for d in anywhere if d.kind != "update"]
        return sorted(
            found, key=lambda definition: definition.place.start if definition.place else 0
        )


@lru_cache(maxsize=2)  # an editor asks for several features after each edit
def occurrences(analysis: Analysis) -> list[Occurrence]:
    """In source order, those in `@example` lines included."""
    found = [
        each for scope in (*analysis.examples, analysis) for each in _in_scope(scope, analysis)
    ]
    return sorted(found, key=lambda occurrence: occurrence.span.start)


def occurrence_at(analysis: Analysis, offset: int) -> Occurrence | None:
    """Between two, the one after the cursor."""
    return next(reversed(_touching(analysis, offset)), None)


def name_at(analysis: Analysis, offset: int) -> Occurrence | None:
    """Like `occurrence_at`, but a name that ends at the cursor wins over an operator."""
    return max(_touching(analysis, offset), key=lambda each: each.role != "operator", default=None)


def _touching(analysis: Analysis, offset: int) -> list[Occurrence]:
    every = occurrences(analysis)
    count = bisect_right(every, offset, key=lambda each: each.span.start)
    return [each for each in every[max(count - 2, 0) : count] if each.span.touches(offset)]


def scope_at(analysis: Analysis, offset: int) -> Analysis:
    """The side of an `@example` that `offset` is in, or else the file."""
    return next((side for side in analysis.examples if side.tree.touches(offset)), analysis)


def declaration_of(function: Module) -> Location:
    header = function.header
    if header is None:
        return Location(function.source, Span(0, 0))
    return Location(
        function.source, header.name or Span(header.start, header.start + len("function"))
    )


def _in_scope(scope: Analysis, file: Analysis) -> Iterator[Occurrence]:
    names = scope.names
    loops: dict[str, list[t.Each]] = {}
    for loop in scope.tree.find_all(t.Each):
        if loop.name:
            loops.setdefault(loop.name.name, []).append(loop)

    def mention(span: Span, name: str, role: Role, state: State) -> Occurrence:
        bound = names.file_scope.get(name)
        is_variable = isinstance(state, Definition) and state.kind in ("let", "mutable", "each")
        if bound and bound.function and not is_variable:
            in_file = bound.place or scope is file
            owner, bound = (
                (scope, bound) if in_file else (file, file.names.file_scope.get(name, bound))
            )
            function = names.function(name)
            is_alias = function and (
                name != function.name or getattr(bound.statement, "alias", None)
            )
            return Occurrence(
                span, name, role, scope, (owner, name) if is_alias else function, function, state
            )
        around = [
            loop for loop in loops.get(name, ()) if loop.name is span or loop.body.covers(span)
        ]
        return Occurrence(span, name, role, scope, (scope, name, *around[-1:]), None, state)

    for node, state in names.reads.items():
        yield mention(node, node.name, "read", state)
    for definition in names.definitions:
        assert definition.place
        use = definition.statement if type(definition.statement) is t.Use else None
        if use and use.name and (function := definition.function):
            yield Occurrence(use.name, use.name.name, "import", scope, function, function)
            if not use.alias:
                continue
        role: Role = "update" if definition.kind == "update" else "definition"
        yield mention(definition.place, definition.name, role, definition)
    for token in _quoted_names(scope):
        yield mention(token, token.text, "quoted", names.lookup(token.text) or NOTHING)
    yield from _operators(scope)


def _quoted_names(scope: Analysis) -> Iterator[Token]:
    """Those in a literal that is given to `parse` or `variable`."""
    for call in scope.tree.find_all(t.Call) if scope.names.reflects else ():
        code = t.unwrap(call.arguments[0]) if call.arguments else None
        if type(code) is t.Text and scope.names.as_call_of(call, TREE_MAKERS):
            tokens = lex(scope.source.text, code.start + 1, code.start + 1 + len(code.value)).tokens
            yield from (token for token in tokens if token.kind == "name")


def _operators(scope: Analysis) -> Iterator[Occurrence]:
    tree = scope.tree
    infixes = [operator for node in tree.find_all(t.Infix) for operator in node.operators]
    infixes += [node.comparison for node in tree.find_all(t.Choice) if node.comparison]
    called = [(token, INFIX_FUNCTIONS[token.kind]) for token in infixes]
    called += [
        (n.operator, PREFIX_FUNCTIONS.get(n.operator.kind, "")) for n in tree.find_all(t.Prefix)
    ]
    for token, name in called:
        if function := scope.project.find("auto", name):
            yield Occurrence(token, name, "operator", scope, function, function)
