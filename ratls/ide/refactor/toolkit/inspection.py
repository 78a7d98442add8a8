"""Refuses to change code that the program itself looks at. Each check raises RefusedError."""

from ratlang.project.bundled import TRAITS, TREE_MAKERS
from ratlang.syntax import tree as t
from ratls.analysis.analyzer import Analysis
from ratls.analysis.reflection import Reflection
from ratls.ide.core.change import RefusedError
from ratls.ide.refactor.rename.affected_code import AffectedCode
from ratls.ide.refactor.toolkit.places import Place

# These look at how their argument is written.
_INSPECTING = ("sys/is_mutable", *(name for name, row in TRAITS.items() if row.quotes))
_LISTING = {"variables": ("sys/show_vars",), "functions": ("sys/show_used", "sys/show_usable")}


def refuse_inspected(project: AffectedCode, analysis: Analysis, place: Place) -> None:
    """Refuse to rewrite code in an argument whose source may matter, as in `tree_text(x + 1)`."""
    for parent, child in place.steps():
        if type(parent) is t.Call and child in _inspected_arguments(project, analysis, parent):
            raise RefusedError(f"{_called(parent)} may look at how this is written.")


def refuse_inspecting(project: AffectedCode, analysis: Analysis, *nodes: t.Node) -> None:
    """Refuse to move code that uses reflection to another function."""
    for call in (inner for node in nodes for inner in t.walk(node) if type(inner) is t.Call):
        function = analysis.names.function_in(call.callee)
        inspected = _inspected_arguments(project, analysis, call)
        if t.names_in(*inspected) or (function and function.traits.reflects):
            raise RefusedError(f"{_called(call)} may look at the names around it.")


def refuse_tree(analysis: Analysis, node: t.Node) -> None:
    """Refuse to move a `parse(...)`, or `parse` itself: what it does depends on where it stands."""
    function = analysis.names.function_in(node)
    if analysis.names.as_call_of(node, TREE_MAKERS):
        raise RefusedError("What an Expression does depends on where it stands.")
    if function and function.traits.reflects:
        raise RefusedError(f"`{function.name}` sees other names when it is called by its own.")


def refuse_listed_names(analysis: Analysis, *kinds: str) -> None:
    """Refuse to add or remove "variables" or "functions" where reflection would see that."""
    if not analysis.names.reflects:
        return
    reflection = Reflection(analysis)
    listing = reflection.calls_of(*(name for kind in kinds for name in _LISTING[kind]))
    for call in filter(None, (reflection.opaque_call, *listing)):
        line = analysis.source.line_of(call.start) + 1
        raise RefusedError(f"{_called(call)} on line {line} can see every name.")


def _inspected_arguments(project: AffectedCode, analysis: Analysis, call: t.Call) -> list[t.Node]:
    function = analysis.names.function_in(call.callee)
    if function is None:
        return [*call.arguments] if call.arguments and project.passes_on(*_INSPECTING) else []
    if function.is_builtin(*_INSPECTING, *TREE_MAKERS):
        return [*call.arguments]
    quoted = analysis.summary_of(function).quotes
    return [each for index, each in enumerate(call.arguments) if index in quoted]


def _called(call: t.Call) -> str:
    return f"`{call.callee.name}`" if type(call.callee) is t.Name else "The called Function"
