"""Finds the `lazy` definitions that only quoted code reads."""

from collections.abc import Iterable

from ratlang.names.bindings import Definition, Names, State, reaching
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratls.analysis.spans import starts_in


def lazy_values(names: Names) -> dict[Definition, t.Expression]:
    """The expression of each definition or update that says `lazy`."""
    pairs = ((definition, definition.statement) for definition in names.definitions)
    return {each: node.value for each, node in pairs if type(node) is t.Assignment and node.lazy}


def read_only_in(quoted: list[Span], names: Names) -> list[Span]:
    """The values of the `lazy` definitions that only `quoted` code reads, also through others."""
    if not (values := lazy_values(names)):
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

    by_quoted = run_by(state for node, state in reads.items() if node not in unquoted)
    by_others = run_by(
        state for node, state in unquoted.items() if node not in names.deferred_reads
    )
    return [values[definition] for definition in by_quoted - by_others]
