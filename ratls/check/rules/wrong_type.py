"""A value that an operator or a function cannot take.

Types are inferred through variables and calls: from a function's `@type`, or else from its body.
They include the elements of Lists. Only a value that can never fit is reported: an Int may be a
Char. Constant Text that `parse` or `variable` cannot read is reported too. An expression whose type
the program has asked for, as in `is_list(x)`, is trusted from there on.

These are notes: a List that fits only if it is empty, such as `repeat('-', n)` as Text; a wrong
element of a fixed List, such as `list[n, 'name']`; and a wrong argument for a Function that is a
value, such as one from `bind`.

Nothing enforces a project's own `@type` when it runs, so a clash with one is only a warning. It is
a note if it rests on an element type that was inferred, and that no `List[T]` declares. A clash
with a stated `list[Int, Text]` or `(Rat) -> Rat` is a warning too.

Bad:

```rat-bad
let total = 7/12;
say(total)
```

Good:

```rat
let total = 7/12;
say(as_text(total))
```
"""

from collections.abc import Iterator

from ratlang.names.bindings import Definition
from ratlang.project.docs import DeclaredType
from ratlang.runtime.values import NUMBER_AS_TEXT_HINT
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Fix, Related, Severity
from ratlang.syntax.ratios import FRACTIONAL_EXPONENT_HINT, exponent_hint
from ratls.analysis.analyzer import Analysis
from ratls.analysis.summary import declared_type
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.demands import Mismatch
from ratls.check.fixes.suggestions import excerpt, rounding_down, wrapping
from ratls.check.rules.ratio_literal import as_division, ratio_in_exponent
from ratls.check.shape_findings import shape_finding, wrong_result_shape

_VARIABLES = ("let", "mutable", "update", "each")
_TEXT = ty.accepted("Text")


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    for mismatch in analysis.inference.mismatches:
        if not analysis.type_tests.precede(mismatch.node):
            yield _finding(analysis, mismatch)
    for shaped in analysis.shape_mismatches.values:
        if not analysis.type_tests.precede(shaped.node):
            yield shape_finding(analysis, shaped)
    for parsed in analysis.parsed_texts:
        if refusal := parsed.refusal():
            yield Diagnostic("wrong-type", parsed.call.arguments[0], *refusal)
    declared = declared_type(analysis.module)
    if declared and analysis.parsed_reliably and not analysis.module.part:
        yield from _wrong_results(analysis, declared)


def _wrong_results(analysis: Analysis, declared: DeclaredType) -> Iterator[Diagnostic]:
    wanted = ty.accepted(declared.result)
    for node in analysis.inference.results:
        actual = ty.believed(analysis.inference.types[node])
        if not ty.is_disjoint(actual, wanted):
            yield from wrong_result_shape(analysis, node, declared)
        elif not _may_be_exhaustive(analysis, node):
            hint = "Change the result, or the `@type`."
            if node is analysis.valueless_ending:
                hint = "A loop or an assignment gives 0. Put the result after it."
            yield Diagnostic(
                "wrong-type",
                node,
                f"This gives {ty.described(actual)}, but the `@type` says {declared.result}",
                hint,
                related=(Related(declared, "declared here"),),
                severity=_level(actual, wanted, declared),
            )


def _level(actual: ty.Kinds, wanted: ty.Kinds, declared: DeclaredType | None) -> Severity:
    """The level of a mismatch that need not make the program fail."""
    spellings = (*declared.parameters, declared.result) if declared else ()
    names_parts = any("[" in spelling or "(" in spelling for spelling in spellings)
    return "warning" if names_parts or ty.is_directly_disjoint(actual, wanted) else "note"


def _may_be_exhaustive(analysis: Analysis, node: t.Node) -> bool:
    """Whether this is a `when`, `case` or `switch` with no `else`, whose arms all leave."""
    if type(node := t.unwrap(node)) is not t.Choice or node.otherwise or not node.arms:
        return False
    return all(analysis.inference.types[arm.body] == ty.NEVER for arm in node.arms)


def _finding(analysis: Analysis, mismatch: Mismatch) -> Diagnostic:
    node, function = mismatch.node, mismatch.demand.function
    wanted, actual = ty.described(mismatch.demand.wanted), ty.described(mismatch.actual)
    parameter = function.signature.parameter(mismatch.demand.argument) if function else None
    role = f" for `{parameter.name.name}`" if parameter and parameter.name else ""
    message = f"{mismatch.demand.user} needs {wanted}{role}, but this is {actual}"
    found = Diagnostic("wrong-type", node, message, _hint(analysis, mismatch))
    declared = declared_type(analysis.module)
    if function and parameter and not function.bundled:
        declared = declared_type(function)
        reason = "by this `@type`" if declared else f"its body uses this as {wanted}"
        found.related = (Related(declared or parameter, reason, function.source),)
    elif not mismatch.is_certain:
        found.label = "going by a `@type`"
    if not mismatch.is_certain:
        found.severity = _level(mismatch.actual, mismatch.demand.wanted, declared)
    state = analysis.names.reads.get(node) if type(node) is t.Name else None
    if type(state) is Definition and state.place and state.kind in _VARIABLES:
        found.related += (Related(state.place, "it gets its value here"),)
    if ratio := ratio_in_exponent(mismatch):
        found.fixes, found.hint = (as_division(ratio),), exponent_hint(ratio)
    elif mismatch.demand.user == "A call":
        analysis.split_calls.explain(found, within=node)
    else:
        found.fixes = _conversions(analysis, mismatch)
    return found


def _conversions(analysis: Analysis, mismatch: Mismatch) -> tuple[Fix, ...]:
    """The fixes that turn the value into one of the wanted type."""
    node = mismatch.node
    if mismatch.demand.wanted == _TEXT and not mismatch.actual & ty.LIST:
        as_text = wrapping("Wrap in `as_text`", node, "as_text(", ")")
        as_list = wrapping("Wrap in `list[...]`", node, "list[", "]")
        return (as_list, as_text) if ty.is_char(mismatch.actual) else (as_text,)
    return rounding_down(analysis, node) if _needs_rounding(mismatch) else ()


def _needs_rounding(mismatch: Mismatch) -> bool:
    is_fraction = ty.is_within(mismatch.actual, ty.OTHER_RAT)
    return is_fraction and mismatch.demand.wanted == ty.INT and mismatch.demand.user != "`^`"


def _hint(analysis: Analysis, mismatch: Mismatch) -> str:
    actual, wanted, function = mismatch.actual, mismatch.demand.wanted, mismatch.demand.function
    code = excerpt(analysis.source, mismatch.node)
    if wanted == _TEXT and actual & ty.LIST:
        if ty.is_within(ty.elements(actual), ty.RAT):
            return "To turn a value into Text, call `as_text`."
        return "Text is a flat List of Chars. To join pieces of Text, call `catenate`."
    if wanted == _TEXT and ty.is_char(actual):
        return f"For the Text of this one Char, write `list[{code}]`. `as_text` gives its number."
    if wanted == _TEXT and ty.is_within(actual, ty.RAT):
        return NUMBER_AS_TEXT_HINT
    if wanted == _TEXT:
        return "To turn a value into Text, call `as_text`."
    if _needs_rounding(mismatch):
        return f"`/` is exact. To round down, write `floor({code})`, with `use std floor`."
    if ty.is_within(actual, ty.OTHER_RAT) and mismatch.demand.user == "`^`":
        return FRACTIONAL_EXPONENT_HINT
    if function:
        call = f"{function.name}({', '.join(function.signature.labels)})"
        return (
            f"`{call}` has the type `{declared_type(function) or analysis.summary_of(function)}`."
        )
    if ty.is_within(actual, ty.FUNCTION):
        return "To call a function, put its arguments in parentheses after it."
    if mismatch.demand.user == "A call":
        return "To multiply, write `*`. To get an element of a List, call `element`."
    if mismatch.demand.user == "`each`":
        return "To count from 1 to `n`, write `range(1, n)`, with `use std range`."
    if mismatch.demand.user == "`switch`":
        return "Name a function of two arguments, or write a comparison such as `switch < x`."
    if ty.is_within(wanted, ty.LIST):
        return "The function is called with each element of this List."
    if type(text := t.unwrap(mismatch.node)) is t.Text and len(text.value) == 1:
        return f"This is a List of one Char. For the Char, write `element('{text.value}', 1)`."
    if ty.is_text(actual):
        return "To read a number from Text, call `rat`. To join Text, call `catenate`."
    return "Arithmetic does not reach into a List. Take an `element`, or call `every`."
