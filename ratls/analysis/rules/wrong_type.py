"""A value that an operator or a function cannot take.

Types are inferred through variables and calls: from a function's `@type`, or else from its body.
Only a value that can never fit is reported, and anything may be compared with anything. Nothing
enforces a project's own `@type` when it runs, so a clash with one is only a warning. A name
whose type the program has asked for, as in `is_list(x)`, is trusted from there on.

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
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix, Related
from ratls.analysis import types as ty
from ratls.analysis.analyzer import Analysis
from ratls.analysis.inference import Clash
from ratls.analysis.rules.ratio_literal import as_division, ratio_in_exponent
from ratls.analysis.summary import fitting_type

_TYPE_TESTS = tuple(
    f"sys/is_{kind}" for kind in ("bool", "char", "function", "int", "list", "rat", "text")
)
_VARIABLES = ("let", "mutable", "update", "each")


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    tested = _first_type_tests(analysis) if analysis.inference.clashes else {}
    for clash in analysis.inference.clashes:
        node = clash.node
        if not (type(node) is t.Name and tested.get(node.name, node.start) < node.start):
            yield _clash(analysis, clash)
    declared = fitting_type(analysis.module)
    if declared and analysis.has_sure_shape and not analysis.module.part:
        for node in analysis.inference.results:
            actual = ty.believed(analysis.inference.types[node])
            if ty.clashes(actual, ty.accepted(declared.result)) and not _may_be_total(
                analysis, node
            ):
                yield Diagnostic(
                    "wrong-type",
                    node,
                    f"This gives {ty.described(actual)}, but the `@type` says {declared.result}",
                    "Change the result, or the `@type`.",
                    related=(Related(declared, "declared here"),),
                    severity="warning",
                )


def _may_be_total(analysis: Analysis, node: t.Node) -> bool:
    """Whether this only gives 0 if none of its arms, which all leave, is taken."""
    if type(node) is not t.Choice or node.otherwise or not node.arms:
        return False
    return all(analysis.inference.types[arm.body] == ty.NEVER for arm in node.arms)


def _first_type_tests(analysis: Analysis) -> dict[str, int]:
    """Where the program first asks for each name's type, as in `is_list(x)`."""
    firsts: dict[str, int] = {}
    for call, function in analysis.inference.callees.items():
        for argument in call.arguments if function.is_builtin(*_TYPE_TESTS) else ():
            if type(argument) is t.Name:
                firsts.setdefault(argument.name, argument.start)
    return firsts


def _clash(analysis: Analysis, clash: Clash) -> Diagnostic:
    node, function = clash.node, clash.function
    wanted, actual = ty.described(clash.wanted), ty.described(clash.actual)
    parameter = function.signature.parameter(clash.argument) if function else None
    role = f" for `{parameter.name.name}`" if parameter and parameter.name else ""
    user = f"`{clash.user}`" if function else clash.user
    found = Diagnostic("wrong-type", node, f"{user} needs {wanted}{role}, but this is {actual}")
    found.severity = "error" if clash.is_certain else "warning"
    found.hint = _hint(analysis, clash)
    if function and parameter and not function.bundled:
        declared = fitting_type(function)
        reason = "by this `@type`" if declared else f"its body uses this as {wanted}"
        found.related = (Related(declared or parameter, reason, function.source),)
    elif not clash.is_certain:
        found.label = "going by a `@type`"
    state = analysis.names.reads.get(node) if type(node) is t.Name else None
    if type(state) is Definition and state.place and state.kind in _VARIABLES:
        found.related += (Related(state.place, "it gets its value here"),)
    if clash.wanted == ty.accepted("Text") and not clash.actual & ty.LIST:
        edits = (Edit(node.start, node.start, "as_text("), Edit(node.end, node.end, ")"))
        found.fixes = (Fix("Wrap in `as_text`", edits, certain=False),)
    elif ratio := ratio_in_exponent(clash):
        fix = as_division(ratio)
        found.fixes = (fix,)
        found.hint = (
            f"`{ratio.text}` is one number, so all of it is in the exponent. "
            f"To divide the power, write `{fix.edits[0].text}`. {found.hint}"
        )
    elif clash.user == "A call":
        analysis.split_calls.explain(found, within=node)
    return found


def _hint(analysis: Analysis, clash: Clash) -> str:
    actual, wanted, function = clash.actual, clash.wanted, clash.function
    if wanted == ty.accepted("Text") and actual & ty.LIST:
        return "Text is a flat List of Chars. To join pieces of Text, call `catenate`."
    if wanted == ty.accepted("Text"):
        return "To turn a value into Text, call `as_text`."
    if actual == ty.OTHER_RAT and clash.user == "`^`":
        return "For a fractional exponent, call `exact_pow` or `pow` from `std`."
    if actual == ty.OTHER_RAT and wanted == ty.INT:
        return "To make it whole, call `round`, or `floor` from `std`."
    if function:
        call = f"{function.name}({', '.join(function.signature.labels)})"
        return f"`{call}` has the type `{analysis.analyzer.summary(function, analysis.project)}`."
    if actual == ty.FUNCTION:
        return "To call a function, put its arguments in parentheses after it."
    if clash.user == "A call":
        return "To multiply, write `*`. To get an element of a List, call `element`."
    if clash.user == "`each`":
        return "To count from 1 to `n`, write `range(1, n)`, with `use std range`."
    if clash.user == "`switch`":
        return "Name a function of two arguments, or write a comparison such as `switch < x`."
    if type(text := t.unwrap(clash.node)) is t.Text and len(text.value) == 1:
        return f"This is a List of one Char. For the Char, write `element('{text.value}', 1)`."
    if actual == ty.TEXT:
        return "To read a number from Text, call `rat`. To join Text, call `catenate`."
    return "Arithmetic does not reach into a List. Take an `element`, or call `every`."
