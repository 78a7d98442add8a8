"""A ratio such as `2/3` whose being one token changes the grouping.

With no spaces, `2/3` is a single number. So `x/2/3` is `x / (2/3)`, `2/3^2` is `(2/3)^2`, and
`2^4/2` is `2^(4/2)`. `1/2^n` is not reported, since it has the same value either way.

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
from ratlang.syntax.diagnostic import Diagnostic, replacement
from ratls.analysis.analyzer import Analysis

_ROLES = {"/": "the divisor", "^": "the exponent"}


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    found: dict[t.Node, str] = {}
    for node in analysis.tree.find_all(t.Infix):  # outer ones come first
        if node.operators[0].kind == "^" and (node in found or not _is_unit(node.operands[0])):
            found[node.operands[0]] = "the base of `^`"
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            if operator.kind in _ROLES:
                found[_unsigned(operand)] = _ROLES[operator.kind]
    for ratio, role in found.items():
        if type(ratio) is t.Number and "/" in ratio.text:
            spaced, grouped = ratio.text.replace("/", " / "), f"({ratio.text})"
            yield Diagnostic(
                "ratio-literal",
                ratio,
                f"`{ratio.text}` is one number, so all of it is {role}",
                f"Write `{spaced}` to divide, or `{grouped}` to show that this is meant.",
                fixes=(
                    replacement(ratio, spaced, f"Divide: `{spaced}`", certain=False),
                    replacement(ratio, grouped, f"Keep the meaning: `{grouped}`", certain=False),
                ),
            )


def _is_unit(node: t.Expression) -> bool:
    return type(node) is t.Number and node.text.startswith("1/")


def _unsigned(node: t.Expression) -> t.Expression:
    while type(node) is t.Prefix:
        node = node.operand
    return node
