"""A ratio such as `2/3` whose being one token changes the grouping.

With no spaces, `2/3` is a single number. So `x/2/3` is `x / (2/3)`, `2/3^2` is `(2/3)^2`, and
`2^4/2` is `2^(4/2)`. `1/2^n` is not reported, since it has the same value either way.
Where the ratio makes an exponent a fraction, as in `x^2/4`, `wrong-type` reports it instead.

Bad:

```rat-bad
let x = 12;
x/2/3
```

Good:

```rat
let x = 12;
x / 2 / 3
```
"""

from collections.abc import Iterator

from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Fix, replacement
from ratlang.syntax.ratios import leading_ratio, unsigned
from ratls.analysis.analyzer import Analysis
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.demands import Mismatch

_ROLES = {"/": "the divisor", "^": "the exponent"}


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    found: dict[t.Node, str] = {}
    for node in analysis.tree.find_all(t.Infix):  # outer ones come first
        if node.operators[0].kind not in ("*", "/", "^"):
            continue
        is_power = node.operators[0].kind == "^"
        if is_power and (node in found or not _is_unit_fraction(node.operands[0])):
            found[node.operands[0]] = "the base of `^`"
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            if operator.kind in _ROLES:
                found[unsigned(operand)] = _ROLES[operator.kind]
    failing = {*map(ratio_in_exponent, analysis.inference.mismatches)}
    for ratio, role in found.items():
        if type(ratio) is t.Number and "/" in ratio.text and ratio not in failing:
            spaced, grouped = ratio.text.replace("/", " / "), f"({ratio.text})"
            yield Diagnostic(
                "ratio-literal",
                ratio,
                f"`{ratio.text}` is one number, so all of it is {role}",
                f"Write `{spaced}` to divide, or `{grouped}` to show that this is meant.",
                fixes=(
                    as_division(ratio),
                    replacement(ratio, grouped, f"Keep the meaning: `{grouped}`", certain=False),
                ),
            )


def ratio_in_exponent(mismatch: Mismatch) -> t.Number | None:
    """The ratio that a fractional exponent starts with."""
    if mismatch.demand.user != "`^`" or mismatch.actual != ty.OTHER_RAT:
        return None
    return leading_ratio(mismatch.node)


def as_division(ratio: t.Number) -> Fix:
    """The fix that turns a ratio into a division, by putting spaces around its `/`."""
    spaced = ratio.text.replace("/", " / ")
    return replacement(ratio, spaced, f"Divide: `{spaced}`", certain=False)


def _is_unit_fraction(node: t.Expression) -> bool:
    return type(node) is t.Number and node.text.startswith("1/")
