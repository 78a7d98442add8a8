"""Semantic highlighting and inlay hints: what an editor draws on the code."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from ratlang.names.bindings import BOUND, LAZY, MUTABLE
from ratlang.project.module import Module
from ratlang.runtime.printing import show
from ratlang.runtime.show.display import short_form, with_prefix
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.ide.core.occurrences import Occurrence, occurrences

_LONGEST_HINT = 48
# Parameters of bundled functions that get no hint, since the function's name says as much.
_OBVIOUS = {
    *("back", "code", "condition", "dictionary", "divisor", "front"),
    *("heap", "items", "matrix", "position", "text", "value"),
}
_LETTER_NAME = re.compile(r"_*[A-Za-z]?[\d_?]*")  # `r`, `L2`, `x_1`


@dataclass
class NameStyle:
    """What a name in the source stands for, which decides its colour."""

    span: Span
    kind: Literal["variable", "parameter", "function"]
    modifiers: set[Literal["declaration", "constant", "mutable", "lazy", "bundled"]]


@dataclass
class Hint:
    """An inlay hint: a parameter's name, or a value. `tooltip` is Markdown."""

    offset: int
    label: str
    is_parameter: bool = False
    tooltip: str = ""


def name_styles(analysis: Analysis) -> list[NameStyle]:
    """The style of each bound name, in source order."""
    names = (each for each in occurrences(analysis) if each.role not in ("operator", "quoted"))
    return [style for each in names if (style := _style(each))]


def _style(found: Occurrence) -> NameStyle | None:
    style = NameStyle(
        found.span, "variable", {"declaration"} if found.role == "definition" else set()
    )
    facts = found.state.facts if found.state else 0
    in_file_scope = found.scope.names.file_scope.get(found.name)
    if found.function or (in_file_scope and in_file_scope.kind == "use"):
        style.kind = "function"
        if found.function and found.function.bundled:
            style.modifiers.add("bundled")
        return style
    if not facts & BOUND:
        return None
    if in_file_scope and in_file_scope.kind == "parameter":
        style.kind = "parameter"
    style.modifiers.add("mutable" if facts & MUTABLE else "constant")
    if facts & LAZY:
        style.modifiers.add("lazy")
    return style


def inlay_hints(analysis: Analysis, within: Span, live: list[Hint] | None = None) -> list[Hint]:
    """The hints in a part of the file, in source order. `live` hints replace the value hints."""
    hints = (*_parameter_hints(analysis), *(_value_hints(analysis) if live is None else live))
    return sorted((hint for hint in hints if within.touches(hint.offset)), key=lambda h: h.offset)


def _parameter_hints(analysis: Analysis) -> Iterator[Hint]:
    for call in analysis.tree.find_all(t.Call):
        function = analysis.names.function_in(call.callee)
        # The only argument of a bundled function needs no hint.
        if function is None or (function.bundled and len(function.signature.named) < 2):
            continue
        for parameter, argument in zip(function.signature.named, call.arguments, strict=False):
            name = parameter.name.name if parameter.name else ""
            if argument.end > argument.start and _is_informative(name, argument, function):
                yield Hint(argument.start, f"{name}:", is_parameter=True)


def _is_informative(parameter: str, argument: t.Node, function: Module) -> bool:
    """Whether a parameter's name says something that the call does not say already."""
    if _LETTER_NAME.fullmatch(parameter) or (function.bundled and parameter in _OBVIOUS):
        return False
    if len(function.signature.named) == 1 and _has_word(function.name, parameter):
        return False  # `set_width(80)`
    node = t.unwrap(argument)
    named = node.callee if type(node) is t.Call else node
    return not (type(named) is t.Name and _has_word(named.name, parameter))


def _has_word(name: str, word: str) -> bool:
    """Whether `word` is one of the parts of `name`, as `row` is of `last_row`."""
    return f"_{word.strip('_').lower()}_" in f"_{name.lower()}_"


def _value_hints(analysis: Analysis) -> Iterator[Hint]:
    """The values of the constant calculations that are assigned, returned or stand alone."""
    tree = analysis.tree
    nodes: list[t.Node] = [node.value for node in tree.find_all(t.Assignment)]
    nodes += [node.value for node in tree.find_all(t.Return) if node.value]
    nodes += [node for block in (tree, *tree.find_all(t.Block)) for node in block.statements]
    for node in nodes:
        value = analysis.constants.value(node) if _is_calculation(node) else None
        if value is not None and show(value) != analysis.source[node].replace(" ", ""):
            yield Hint(node.end, with_prefix("= ", short_form(value, _LONGEST_HINT)))


def _is_calculation(node: t.Node) -> bool:
    node = t.unwrap(node)
    return _is_calculation(node.operand) if type(node) is t.Prefix else type(node) is t.Infix
