"""Finds the statements that are run only for their effect, whose value is a meaningless 0."""

from ratlang.names.bindings import Names
from ratlang.names.flow import resolve
from ratlang.project.module import Module
from ratlang.semantics.results import results
from ratlang.syntax import tree as t

# As the last statement on a path, a Block is an empty one, and a Return has no value.
_VALUELESS = (t.Assignment, t.Block, t.Break, t.Each, t.Header, t.Loop, t.Return, t.Tree, t.Use)


class Procedures:
    """Tells the statements that give a value from those that do not, following calls."""

    def __init__(self) -> None:
        self._known: dict[Module, bool] = {}

    def gives_value(self, names: Names, statement: t.Node) -> set[bool]:
        """Whether `statement` gives a value: True, False, or both if its branches differ."""
        returns = [node for node in t.walk(statement) if type(node) is t.Return]
        endings = results(statement, *(node.value or node for node in returns))
        values = (t.unwrap(node) for node in endings if not (type(node) is t.Return and node.value))
        return {not self._is_valueless(names, node) for node in values}

    def _is_valueless(self, names: Names, node: t.Node) -> bool:
        function = names.callee(node) if type(node) is t.Call else None
        if function is None:
            return type(node) in _VALUELESS
        if function.bundled or function.doc.native:
            return function.traits.is_procedure
        if function not in self._known:
            self._known[function] = True  # assumed for a recursive call
            callee = resolve(function, names.project)
            self._known[function] = True not in self.gives_value(callee, function.tree)
        return self._known[function]
