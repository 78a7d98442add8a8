"""The calculator's short forms: library names with no `use`, and approximations with no `eps`.

They are found for each read on its own, and bind nothing. So reflection sees none of them.
"""

from collections.abc import Callable, Iterator, Set
from typing import Any

from ratlang.names.bindings import Names
from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax import tree as t

_SEARCH_ORDER = ("my", "usr", "std", "sys")


class Calculation(Module):
    """Code that a person has typed at `rat`, which may use the short forms.

    `variables` are the names that earlier entries have bound. `approximate` takes a Function and
    its arguments but `eps`, and makes the call.
    """

    def __init__(
        self, code: Module, approximate: Callable[..., Any], variables: Set[str] = frozenset()
    ) -> None:
        super().__init__(code.source, code.part, tree=code.tree)
        self.approximate = approximate
        self.variables = variables

    def own_variables(self) -> set[str]:
        """The names that the code defines or updates anywhere."""
        assigned = {node.name.name for node in self.tree.find_all(t.Assignment) if node.name}
        return assigned | {node.name.name for node in self.tree.find_all(t.Each) if node.name}


def library_folder(name: str, project: Project) -> str | None:
    """The folder in which a name is found with no `use`."""
    folders = project.folders_with(name)
    return next((folder for folder in _SEARCH_ORDER if folder in folders), None)


def find_short_forms(names: Names, code: Calculation) -> None:
    """Fill in `names.library_reads` and `names.calls_without_eps`. The file scope must be bound."""
    taken = code.own_variables() | code.variables

    def look_up(node: t.Node) -> None:
        if type(node) is t.Name and node.name not in taken and not names.lookup(node.name):
            folder = library_folder(node.name, names.project)
            if function := folder and names.project.find(folder, node.name):
                names.library_reads[node] = function

    pending: list[t.Node] = [*code.tree.executable]
    while pending:
        node = pending.pop()
        if type(node) is t.Call:
            look_up(t.unwrap(node.callee))
            if _lacks_eps(names, node):
                names.calls_without_eps.add(node)
            pending += _evaluated_parts(names, node)
        else:
            look_up(node)
            pending += node.children()


def _lacks_eps(names: Names, call: t.Call) -> bool:
    function = names.callee(call)
    if function is None or not function.is_approximation:
        return False
    return len(call.arguments) + 1 == len(function.signature.named)


def _evaluated_parts(names: Names, call: t.Call) -> Iterator[t.Node]:
    """The parts of a call, without an argument that is only asked about."""
    yield call.callee
    function = names.callee(call)
    if function and function.is_builtin("sys/is_evald"):
        return
    for argument in call.arguments:
        if not (function and function.traits.quotes and type(t.unwrap(argument)) is t.Name):
            yield argument
