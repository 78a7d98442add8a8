"""A comparison of two kinds of value, whose outcome is always the same.

Any two values can be compared, and every Rat comes before every List. So a Char never equals `' '`,
which is a List of one Char, and a List is never less than 5. The arms of `case` and `switch` are
checked too. A parameter with no `@type` counts as Text if every `@example` gives it Text.
`x < list[]` is a way to ask for a type, and is not reported.

Bad:

```rat-bad
each c in 'a b' {
    if c == ' ' { say('a gap') }
}
```

Good:

```rat
each c in 'a b' {
    if c == element(' ', 1) { say('a gap') }
}
```
"""

import operator
from collections.abc import Iterator

from ratlang.names.bindings import Definition
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS
from ratls.analysis.analyzer import Analysis
from ratls.analysis.guards import is_list_test
from ratls.analysis.type_system import types as ty
from ratls.check.fixes.suggestions import excerpt, wrapping

_ASCENDING = (ty.FUNCTION, ty.RAT, ty.LIST)
_MIXED = -1
_TESTS = {
    "==": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if analysis.tree.errors:
        return
    for node in analysis.tree.find_all(t.Infix):
        if (symbol := node.operators[0].kind) in _TESTS:
            found = _finding(analysis, node, symbol, node.operands[0], node.operands[1])
            if found and not is_list_test(node):
                yield found
    for choice in analysis.tree.find_all(t.Choice):
        if choice.subject and (test := choice.comparison):
            for arm in choice.arms:
                if found := _finding(analysis, arm.guard, test.kind, arm.guard, choice.subject):
                    yield found


def _rank(kinds: ty.Kinds) -> int:
    """The rank of `kinds` in the order Function < Rat < List, or `_MIXED` if it has several."""
    return next((i for i, outer in enumerate(_ASCENDING) if ty.is_within(kinds, outer)), _MIXED)


def _kinds(analysis: Analysis, node: t.Node, other: t.Node) -> ty.Kinds:
    """What `node` is believed to be, where it is compared with `other`."""
    kinds = analysis.inference.likely_kinds(node)
    is_like_a_char = type(other) is t.Text and len(other.value) == 1
    if is_like_a_char and ty.is_unknown(kinds) and _is_from_example_text(analysis, node):
        return ty.CHAR
    return kinds


def _is_from_example_text(analysis: Analysis, node: t.Node) -> bool:
    """Whether `node` is an element of a parameter that every `@example` gives Text for."""
    names = analysis.names
    state = names.reads.get(node) if type(node) is t.Name else None
    whole = None
    if type(state) is Definition and type(state.statement) is t.Each:
        whole = state.statement.items
    elif type(node) is t.Call and names.as_call_of(node, ("auto/element",)) and node.arguments:
        whole = node.arguments[0]
    parameters = analysis.module.signature.names
    if type(whole) is not t.Name or whole.name not in parameters:
        return False
    index = parameters.index(whole.name)
    given = [
        call.arguments[index]
        for example in analysis.examples
        if not example.module.header  # as a `@property` has
        for call in example.tree.find_all(t.Call)
        if example.names.callee(call) is analysis.module and index < len(call.arguments)
    ]
    return bool(given) and all(type(argument) is t.Text for argument in given)


def _finding(
    analysis: Analysis, span: Span, symbol: str, left: t.Node, right: t.Node
) -> Diagnostic | None:
    first, second = _kinds(analysis, left, right), _kinds(analysis, right, left)
    if first & second & ty.OUTER:
        return None
    ranks = _rank(first), _rank(second)
    is_replaced = analysis.project.replacement(INFIX_FUNCTIONS[symbol])
    if _MIXED in ranks or ranks[0] == ranks[1] or is_replaced:
        return None
    if analysis.type_tests.precede(left) or analysis.type_tests.precede(right):
        return None
    outcome = "true" if _TESTS[symbol](*ranks) else "false"
    compared = f"{ty.described(first)} with {ty.described(second)}"
    message = f"This compares {compared}, so it is always {outcome}"
    found = Diagnostic("fixed-comparison", span, message)
    if (first | second) & ty.FUNCTION:
        found.hint = "To call a function, put its arguments in parentheses after it."
    else:
        _add_hint(found, analysis, *((left, right) if first & ty.LIST else (right, left)))
    return found


def _add_hint(found: Diagnostic, analysis: Analysis, whole: t.Node, number: t.Node) -> None:
    """Add the hint and the fix for a comparison of the List `whole` with a number."""
    kinds, code = analysis.inference.likely_kinds, excerpt(analysis.source, whole)
    is_one_char = analysis.constants.length(whole) == 1 and ty.is_text(kinds(whole))
    if is_one_char and (type(whole) is t.Text or ty.is_char(kinds(number))):
        found.hint = f"`{code}` is a List of one Char. For the Char, write `element({code}, 1)`."
        found.fixes = (wrapping("Take the Char", whole, "element(", ", 1)"),)
    elif ty.is_char(kinds(number)):
        found.hint = f"For the Text of one Char, write `list[{excerpt(analysis.source, number)}]`."
    elif type(whole) in (t.Text, t.ListLiteral):
        found.hint = "Every Rat comes before every List. Compare values of one kind."
    else:
        found.hint = f"To compare its length, write `length({code})`."
        found.fixes = (wrapping("Compare the length", whole, "length(", ")"),)
        if ty.is_text(kinds(whole)):
            found.hint += " To read a number from Text, call `rat`."
