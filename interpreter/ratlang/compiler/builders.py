"""Finds the variables in which a List is built up, so that it can grow in place.

Making a List object costs far more than appending to its buffer. So a builder has its object to
itself: what is assigned to it, or read from it to be kept, is a new object on the same buffer.
"""

from typing import Literal, NamedTuple

from ratlang.names.bindings import TREE_MAKERS, Names
from ratlang.syntax import tree as t
from ratlang.syntax.tokens import Token


class Growth(NamedTuple):
    """An update of `L` to `L + part`, `catenate(L, part)` or `catenate(L, as_text(part))`."""

    how: Literal["append", "catenate", "print"]
    target: t.Name
    part: t.Expression


class Builders:
    def __init__(self, names: Names) -> None:
        self._names = names
        tree = names.module.tree
        assignments = [node for node in tree.find_all(t.Assignment) if node.name and not node.lazy]
        start_as_lists = {
            node.name.name
            for node in assignments
            if node.name and type(node.value) in (t.ListLiteral, t.Text)
        }
        self.growths = {
            node: growth
            for node in assignments
            if (growth := self._growth(node)) and growth.target.name in start_as_lists
        }
        self.names = {growth.target.name for growth in self.growths.values()}
        self.glances = {
            call.arguments[0]
            for call in (tree.find_all(t.Call) if self.names else ())
            if call.arguments
            and names.as_call_of(call, ("auto/length", "auto/element"))
            and not _assigns(call)
        }
        """Reads that are done with the List before it can grow again."""

    def _growth(self, node: t.Assignment) -> Growth | None:
        names = self._names
        match node.value:
            case t.Infix(operands=[t.Name() as target, part], operators=[Token(kind="+")]):
                if names.project.replacement("op_add"):
                    return None
                growth = Growth("append", target, part)
            case t.Call(arguments=[t.Name() as target, part]):
                if not names.as_call_of(node.value, ("auto/catenate",)):
                    return None
                growth = Growth("catenate", target, part)
                match names.as_call_of(part, ("auto/as_text",)):
                    case t.Call(arguments=[value]) if not names.as_call_of(value, TREE_MAKERS):
                        growth = Growth("print", target, value)
            case _:
                return None
        is_own = node.keyword == "update" and node.name and node.name.name == target.name
        return growth if is_own and not _assigns(part) else None


def _assigns(node: t.Node) -> bool:
    return any(type(inner) is t.Assignment for inner in t.walk(node))
