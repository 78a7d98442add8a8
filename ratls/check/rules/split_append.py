"""A sum after a List, whose terms are appended one by one.

`+` and `-` group to the left, so `L + i^2 + 1` appends `i^2` and then 1, and `L + a - b` appends
`a` and then `-b`. Only what reads like arithmetic is reported: `L + a + b` is the usual way to
append two elements. To say that two are meant, put the first in parentheses.

Bad:

```rat-bad
mutable odd = list[];
each i in list[1, 2, 3] { update odd = odd + 2 * i + 1 };
odd
```

Good:

```rat
mutable odd = list[];
each i in list[1, 2, 3] { update odd = odd + (2 * i + 1) };
odd
```
"""

from collections.abc import Iterator

from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.analysis.type_system import types as ty
from ratls.check.fixes.suggestions import excerpt, wrapping

_LETTER_BASES = {str(ord(first)) for first in "0Aa"}


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if analysis.tree.errors or {"op_add", "op_sub"} & analysis.project.replaced_operators:
        return
    for node in analysis.tree.find_all(t.Infix):
        if len(node.operators) < 2 or node.operators[0].kind not in ("+", "-"):
            continue
        whole = analysis.inference.likely_kinds(node.operands[0])
        if not ty.is_within(whole, ty.LIST):
            continue
        for index in range(1, len(node.operators)):
            if _reads_as_sum(analysis, node, index, is_text=ty.is_text(whole)):
                terms = Span(node.operands[index].start, node.end)
                yield Diagnostic(
                    "split-append",
                    terms,
                    "These terms are appended one by one, not worked out first",
                    f"To append one element, write `({excerpt(analysis.source, terms)})`.",
                    fixes=(wrapping("Append one element", terms, "(", ")"),),
                )
                break


def _reads_as_sum(analysis: Analysis, node: t.Infix, index: int, *, is_text: bool) -> bool:
    """Whether the operands around the operator at `index` look like terms of one number."""
    first, second = node.operands[index], node.operands[index + 1]
    if node.operators[index - 1].kind != "+" or type(first) is t.Parenthesized:
        return False
    if not all(analysis.inference.likely_kinds(term) & ty.RAT for term in (first, second)):
        return False
    if node.operators[index].kind == "-" or t.Infix in (type(first), type(second)):
        return True
    if is_text:  # `t + c + 10` ends a line, but `t + 48 + digit` is arithmetic
        is_base = type(first) is t.Number and first.text in _LETTER_BASES
        return is_base and type(second) is not t.Number
    if type(second) is t.Number:
        return type(first) is not t.Number and second.text != "0"
    source = _list_read_by(analysis, first)
    return source is not None and source == _list_read_by(analysis, second)


def _list_read_by(analysis: Analysis, node: t.Expression) -> str | None:
    """The `L` of `element(L, i)`."""
    call = analysis.names.as_call_of(node, ("auto/element",))
    return analysis.source[call.arguments[0]] if call and call.arguments else None
