"""What the editor draws on the code: the kind of each name, and inlay hints."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from ratlang.names.bindings import BOUND, LAZY, MUTABLE
from ratlang.runtime.printing import show
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.ide.markup import shortened
from ratls.ide.occurrences import Occurrence, occurrences

_LONGEST_HINT = 40


@dataclass
class NameStyle:
    span: Span
    kind: Literal["variable", "parameter", "function"]
    traits: set[Literal["declaration", "constant", "mutable", "lazy", "bundled"]]


@dataclass
class Hint:
    offset: int
    label: str
    is_parameter: bool


def name_styles(analysis: Analysis) -> list[NameStyle]:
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
            style.traits.add("bundled")
        return style
    if not facts & BOUND:
        return None
    if in_file_scope and in_file_scope.kind == "parameter":
        style.kind = "parameter"
    style.traits.add("mutable" if facts & MUTABLE else "constant")
    if facts & LAZY:
        style.traits.add("lazy")
    return style


def inlay_hints(analysis: Analysis, within: Span) -> list[Hint]:
    hints = (*_parameter_hints(analysis), *_value_hints(analysis))
    return sorted((hint for hint in hints if within.touches(hint.offset)), key=lambda h: h.offset)


def _parameter_hints(analysis: Analysis) -> Iterator[Hint]:
    for call in analysis.tree.find_all(t.Call):
        function = analysis.inference.function_in(call.callee)
        # The `a` of `as_text(a)` tells nobody anything.
        if function is None or (function.bundled and len(function.signature.named) < 2):
            continue
        for parameter, argument in zip(function.signature.named, call.arguments, strict=False):
            name = parameter.name.name if parameter.name else ""
            if argument.end > argument.start and getattr(argument, "name", None) != name:
                yield Hint(argument.start, f"{name}:", is_parameter=True)


def _value_hints(analysis: Analysis) -> Iterator[Hint]:
    tree = analysis.tree
    nodes: list[t.Node] = [node.value for node in tree.find_all(t.Assignment)]
    nodes += [node.value for node in tree.find_all(t.Return) if node.value]
    nodes += [node for block in (tree, *tree.find_all(t.Block)) for node in block.statements]
    for node in nodes:
        value = analysis.constants.value(node) if _is_calculation(node) else None
        if value is not None and show(value) != analysis.source[node].replace(" ", ""):
            yield Hint(node.end, f"= {shortened(show(value), _LONGEST_HINT)}", is_parameter=False)


def _is_calculation(node: t.Node) -> bool:
    node = t.unwrap(node)
    return _is_calculation(node.operand) if type(node) is t.Prefix else type(node) is t.Infix
