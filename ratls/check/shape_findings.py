"""The findings of `wrong-type` about fixed Lists and Functions."""

from collections.abc import Iterator

from ratlang.project.docs import DeclaredType
from ratlang.semantics.parsed_text import known_expression
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related, replacement
from ratls.analysis.analyzer import Analysis
from ratls.analysis.shapes.mismatches import ShapeMismatch
from ratls.analysis.summary import declared_type
from ratls.analysis.type_system import shapes
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.shape_transfer import bound_parameters
from ratls.analysis.type_system.shapes import Shape, described, fits
from ratls.check.fixes.suggestions import with_use, wrapping

_TEXT = ty.accepted("Text")
_JOIN_HINT = "Text is a flat List of Chars. `join(items, '')` from `std` makes one Text of several."
_REPEAT_HINT = (
    "`repeat` of a Text gives a List of Texts. Write `join(repeat(...), '')` for one Text."
)


def shape_finding(analysis: Analysis, mismatch: ShapeMismatch) -> Diagnostic:
    """The finding for a value of the wrong shape."""
    node, function = mismatch.node, mismatch.function
    found = Diagnostic("wrong-type", node, _message(mismatch), severity=mismatch.severity)
    if function:
        declared, parameter = (
            declared_type(function),
            function.signature.parameter(mismatch.argument),
        )
        call = f"{function.name}({', '.join(function.signature.labels)})"
        is_inferred = mismatch.wanted.depth and not (mismatch.wanted.is_stated or function.bundled)
        typed = declared if declared and not is_inferred else analysis.summary_of(function)
        found.hint = f"`{call}` has the type `{typed}`."
        if parameter and not function.bundled:
            place = declared if declared and not is_inferred else parameter
            reason = "by this `@type`" if place is declared else "its body uses this so"
            found.related = (Related(place, reason, function.source),)
    call_of_part = analysis.names.as_call_of(
        known_expression(analysis.names, node), ("auto/element",)
    )
    if (
        call_of_part
        and call_of_part.arguments
        and (whole := analysis.shapes.of(call_of_part.arguments[0])).items
    ):
        found.hint = f"It is an element of {described(whole)}."
    if mismatch.actual.function and mismatch.wanted.function:
        found.hint = f"This Function has the type `{mismatch.actual.function}`."
    if mismatch.binding:
        _suggest_other_end(found, analysis, mismatch.binding)
    elif _has_texts_for_chars(mismatch.actual, mismatch.wanted):
        found.hint = _text_hint(analysis, node)
        if not mismatch.actual.nested and ty.is_text(ty.elements(mismatch.actual.kinds)):
            fix = wrapping("Make one Text with `join`", node, "join(", ", '')")
            found.fixes = with_use(analysis, fix, "std/join")
    elif mismatch.wanted.kinds == _TEXT and ty.is_within(mismatch.actual.kinds, ty.RAT):
        found.fixes = (wrapping("Wrap in `as_text`", node, "as_text(", ")"),)
    return found


def _message(mismatch: ShapeMismatch) -> str:
    actual, wanted, user = mismatch.actual, mismatch.wanted, mismatch.user
    if (given := actual.function) and (called := wanted.function):
        index = shapes.unfit_parameter(given, called)
        if index is None:
            result, needed = described(given.result), described(called.result)
            return f"{user} needs a Function that gives {needed}, but this gives {result}"
        passed, needed = described(called.parameter(index)), described(given.parameter(index))
        return f"{user} calls this with {passed}, but it needs {needed}"
    parameter = mismatch.function and mismatch.function.signature.parameter(mismatch.argument)
    role = f" for `{parameter.name.name}`" if parameter and parameter.name else ""
    return f"{user} needs {described(wanted)}{role}, but this is {described(actual)}"


def _suggest_other_end(found: Diagnostic, analysis: Analysis, binding: t.Call) -> None:
    """Point to `bind_last` for `bind`, or the other way round, if the arguments would fit it."""
    callee, *arguments = map(analysis.shapes.of, binding.arguments)
    is_first = analysis.inference.callees[binding].name == "bind"
    assert callee.function
    if not all(
        map(fits, arguments, bound_parameters(callee.function, len(arguments), are_last=is_first))
    ):
        return
    own, other = ("bind", "bind_last") if is_first else ("bind_last", "bind")
    near, far = ("first", "last") if is_first else ("last", "first")
    found.hint = f"`{own}` fills the {near} parameter. To fill the {far}, call `{other}`."
    fix = replacement(binding.callee, other, f"Replace with `{other}`", certain=False)
    found.fixes = with_use(analysis, fix, f"sys/{other}")


def _has_texts_for_chars(actual: Shape, wanted: Shape) -> bool:
    inner = actual.nested or ty.elements(actual.kinds)
    return wanted.kinds == _TEXT and ty.is_within(inner, ty.LIST)


def _text_hint(analysis: Analysis, node: t.Node) -> str:
    repeats = any(analysis.names.as_call_of(part, ("std/repeat",)) for part in t.walk(node))
    return _REPEAT_HINT if repeats else _JOIN_HINT


def wrong_result_shape(
    analysis: Analysis, node: t.Node, declared: DeclaredType
) -> Iterator[Diagnostic]:
    """The finding for a result that has the kind which is `declared`, but not the shape."""
    stated = shapes.stated(declared.result, is_wanted=True)
    wanted, actual = stated or shapes.plain(ty.accepted(declared.result)), analysis.shapes.of(node)
    if fits(actual, wanted) or analysis.type_tests.precede(node):
        return
    is_text = _has_texts_for_chars(actual, wanted)
    yield Diagnostic(
        "wrong-type",
        node,
        f"This gives {described(actual)}, but the `@type` says {declared.result}",
        _text_hint(analysis, node) if is_text else "Change the result, or the `@type`.",
        related=(Related(declared, "declared here"),),
        severity="warning" if stated or actual.is_stated else "note",
    )
