"""A value that an operator or a function cannot take.

Types are inferred through variables and calls: from a function's `@type`, or else from its body.
Only a value that can never fit is reported, and anything may be compared with anything. Nothing
enforces a project's own `@type` when it runs, so a clash with one is only a warning.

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

from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix, Related
from ratls.analysis import types as ty
from ratls.analysis.analyzer import Analysis
from ratls.analysis.inference import Clash
from ratls.analysis.summary import fitting_type


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    for clash in analysis.inference.clashes:
        yield _clash(analysis, clash)
    declared = fitting_type(analysis.module)
    if declared and analysis.has_sure_shape and not analysis.module.part:
        for node in analysis.inference.results:
            actual = ty.believed(analysis.inference.types[node])
            if ty.clashes(actual, ty.accepted(declared.result)):
                yield Diagnostic(
                    "wrong-type",
                    node,
                    f"This gives {ty.described(actual)}, but the `@type` says {declared.result}",
                    "Change the result, or the `@type`.",
                    related=(Related(declared, "declared here"),),
                    severity="warning",
                )


def _clash(analysis: Analysis, clash: Clash) -> Diagnostic:
    node, function = clash.node, clash.function
    wanted, actual = ty.described(clash.wanted), ty.described(clash.actual)
    found = Diagnostic("wrong-type", node, f"{clash.user} needs {wanted}, but this is {actual}")
    found.severity = "error" if clash.is_certain else "warning"
    found.hint = f"Give it {wanted}."
    if function:
        parameter = function.signature.parameter(clash.argument)
        role = f" for `{parameter.name.name}`" if parameter and parameter.name else ""
        found.message = f"`{clash.user}` needs {wanted}{role}, but this is {actual}"
        if not function.bundled and (declared := fitting_type(function)):
            found.related = (Related(declared, "by this `@type`", function.source),)
        elif not function.bundled and parameter:
            found.related = (
                Related(parameter, f"its body uses this as {wanted}", function.source),
            )
    if clash.wanted == ty.accepted("Text") and not clash.actual & ty.LIST:
        found.hint = "To turn a value into Text, call `as_text`."
        edits = (Edit(node.start, node.start, "as_text("), Edit(node.end, node.end, ")"))
        found.fixes = (Fix("Wrap in `as_text`", edits, certain=False),)
    elif clash.wanted == ty.accepted("Text"):
        found.hint = "Text is a flat List of Chars. To join pieces of Text, call `catenate`."
    elif clash.user == "`^`" and clash.actual == ty.OTHER_RAT:
        found.hint = "For a fractional exponent, call `exact_pow` or `pow` from `std`."
    elif clash.actual == ty.FUNCTION:
        found.hint = "To call a function, put its arguments in parentheses after it."
    elif clash.user == "A call":
        found.hint = "To multiply, write `*`. To get an element of a List, call `element`."
    if not (clash.is_certain or found.related):
        found.label = "going by a `@type`"
    return found
