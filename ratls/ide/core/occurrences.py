"""Every place where a file mentions a variable or a function, and which one it means."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import Literal

from ratlang.names.bindings import NOTHING, Definition, State, reaching
from ratlang.project.docs import Property
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS
from ratls.analysis.analyzer import Analysis
from ratls.analysis.reflection import Reflection
from ratls.analysis.spans import starts_in

Role = Literal["definition", "update", "read", "import", "operator", "quoted"]

_start = attrgetter("start")


@dataclass
class Location:
    """A span, and the file that it is in."""

    source: Source
    span: Span


@dataclass
class Occurrence:
    """One mention of a variable or a function.

    `symbol` is equal for all mentions of one thing: it is a function's Module, or a key for a local
    name. An alias is a local name whose `function` is set. `scope` is the analysis of the file, or
    of the side of an `@example` that has the mention.
    `loop` is the `each` that binds the name, if only its body can see that binding.
    """

    span: Span
    name: str
    role: Role
    scope: Analysis
    symbol: Hashable
    function: Module | None = None
    state: State | None = None
    loop: t.Each | None = None

    @property
    def definitions(self) -> list[Definition]:
        """The definitions that can reach this mention, without the `update`s, in source order."""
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
    """All mentions in a file and in its `@example` lines, in source order."""
    scopes = (*analysis.examples, analysis)
    found = [each for scope in scopes for each in _in_scope(scope, analysis, scope.tree)]
    return sorted(found, key=lambda occurrence: occurrence.span.start)


def occurrence_at(analysis: Analysis, offset: int) -> Occurrence | None:
    """The mention at the cursor. If the cursor is between two, it is the later one."""
    return next(reversed(_touching(analysis, offset)), None)


def name_at(analysis: Analysis, offset: int) -> Occurrence | None:
    """Like `occurrence_at`, but a name that ends at the cursor wins over an operator."""
    return max(_touching(analysis, offset), key=lambda each: each.role != "operator", default=None)


def _touching(analysis: Analysis, offset: int) -> list[Occurrence]:
    """The mentions at the cursor. Only the statements there are searched, not the whole file."""
    scope = scope_at(analysis, offset)
    count = bisect_right(scope.tree.statements, offset, key=_start)
    start = scope.tree.statements[count - 2].start if count > 1 else 0
    near = _in_scope(scope, analysis, Span(start, offset))
    found = [each for each in near if each.span.touches(offset)]
    return sorted(found, key=lambda occurrence: occurrence.span.start)


def scope_at(analysis: Analysis, offset: int) -> Analysis:
    """The side of an `@example` that `offset` is in, or else the file."""
    return next((side for side in analysis.examples if side.tree.touches(offset)), analysis)


def declaration_of(function: Module) -> Location:
    """Where a function is declared: its name, its `function` keyword, or the top of its file."""
    header = function.header
    if header is None:
        return Location(function.source, Span(0, 0))
    return Location(
        function.source, header.name or Span(header.start, header.start + len("function"))
    )


def _in_scope(scope: Analysis, file: Analysis, part: Span) -> Iterator[Occurrence]:
    """The mentions in a `part` of a scope, which is `file` or a side of one of its examples."""
    names = scope.names
    parsed_names = Reflection(scope).parsed_names
    loops = _loops_with_own_variable(scope, {token.text for token in parsed_names})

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
                name not in (function.name, scope.project.place_of(function)[1])
                or getattr(bound.statement, "alias", None)
            )
            return Occurrence(
                span, name, role, scope, (owner, name) if is_alias else function, function, state
            )
        if _is_property_parameter(scope, bound):
            state = file.names.file_scope[name]
            return Occurrence(span, name, role, scope, (file, name, None), None, state)
        loop = _binding_loop(loops.get(name, []), span)
        return Occurrence(span, name, role, scope, (scope, name, loop), None, state, loop)

    for node in _starting_in(part, scope.tree.find_all(t.Name)):
        if node in names.reads:
            yield mention(node, node.name, "read", names.reads[node])
    for definition in names.definitions:
        assert definition.place
        start = (definition.statement or definition.place).start
        if _is_property_parameter(scope, definition) or not part.touches(start):
            continue
        use = definition.statement if type(definition.statement) is t.Use else None
        if use and use.name and (function := definition.function):
            yield Occurrence(use.name, use.name.name, "import", scope, function, function)
            if not use.alias:
                continue
        role: Role = "update" if definition.kind == "update" else "definition"
        yield mention(definition.place, definition.name, role, definition)
    for token in parsed_names:
        yield mention(token, token.text, "quoted", names.lookup(token.text) or NOTHING)
    yield from _operators(scope, part)


def _is_property_parameter(scope: Analysis, definition: Definition | None) -> bool:
    """Whether this is a parameter in a `@property`. It is the same symbol as the function's."""
    is_in_property = isinstance(scope.module.part, Property)
    return is_in_property and definition is not None and definition.kind == "parameter"


def _starting_in(part: Span, nodes: list[t.N]) -> list[t.N]:
    first = bisect_left(nodes, part.start, key=_start)
    return nodes[first : bisect_right(nodes, part.end, key=_start)]


def _binding_loop(loops: list[t.Each], span: Span) -> t.Each | None:
    """The innermost of `loops` that has `span` as its name or in its body."""
    earlier = (loops[at] for at in reversed(range(bisect_right(loops, span.start, key=_start))))
    return next((loop for loop in earlier if loop.name is span or loop.body.covers(span)), None)


def _loops_with_own_variable(scope: Analysis, parsed_names: set[str]) -> dict[str, list[t.Each]]:
    """The `each` loops whose variable only their own body can see, by the variable's name.

    A name counts as one variable in the whole file if `lazy` or parsed code mentions it, since that
    code can run in any loop. So does the name of a loop in an argument such as that of `attempt`,
    which may be there to test whether the name is taken.
    """
    every = scope.tree.find_all(t.Each)
    if not every:
        return {}
    lazy_values = [node.value for node in scope.tree.find_all(t.Assignment) if node.lazy]
    shared = {node.name for value in lazy_values for node in t.walk(value) if type(node) is t.Name}
    shared |= parsed_names
    is_quoted = starts_in(scope.names.quoted)
    shared |= {loop.name.name for loop in every if loop.name and is_quoted(loop)}
    loops: dict[str, list[t.Each]] = {}
    for loop in every:
        if loop.name and loop.name.name not in shared:
            loops.setdefault(loop.name.name, []).append(loop)
    return loops


def _operators(scope: Analysis, part: Span) -> Iterator[Occurrence]:
    """Each operator, as a mention of the `auto` function that it calls."""

    def nodes(kind: type[t.N]) -> list[t.N]:
        return _starting_in(part, scope.tree.find_all(kind))

    infixes = [operator for node in nodes(t.Infix) for operator in node.operators]
    infixes += [node.comparison for node in nodes(t.Choice) if node.comparison]
    called = [(token, INFIX_FUNCTIONS[token.kind]) for token in infixes]
    called += [(n.operator, PREFIX_FUNCTIONS.get(n.operator.kind, "")) for n in nodes(t.Prefix)]
    for token, name in called:
        if function := scope.project.find("auto", name):
            yield Occurrence(token, name, "operator", scope, function, function)
