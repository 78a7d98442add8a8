"""Finds the `lazy` definitions that only run in code that is meant to be quoted or to fail."""

from collections.abc import Iterable

from ratlang.names.bindings import Definition, Names, State, reaching
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratls.analysis.spans import starts_in


def read_only_in(quoted: list[Span], names: Names) -> list[Span]:
    """The values of the `lazy` definitions that only `quoted` code reads, also through others."""
    values = {
        definition: definition.statement.value
        for definition in names.definitions
        if type(definition.statement) is t.Assignment and definition.statement.lazy
    }
    if not values:
        return []
    is_quoted, lazy_names = starts_in(quoted), {definition.name for definition in values}
    reads = {node: state for node, state in names.reads.items() if node.name in lazy_names}
    unquoted: dict[t.Node, State] = {n: state for n, state in reads.items() if not is_quoted(n)}

    def run_by(states: Iterable[State]) -> set[Definition]:
        """The `lazy` definitions that reading `states` evaluates, directly or through others."""
        found: set[Definition] = set()
        pending = {*states}
        while pending:
            for definition in reaching(pending.pop()):
                if definition in values and definition not in found:
                    found.add(definition)
                    pending |= {unquoted[n] for n in t.walk(values[definition]) if n in unquoted}
        return found

    tried = run_by(state for node, state in reads.items() if node not in unquoted)
    needed = run_by(state for node, state in unquoted.items() if node not in names.deferred_reads)
    return [values[definition] for definition in tried - needed]
