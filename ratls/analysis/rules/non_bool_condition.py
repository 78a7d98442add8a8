"""A condition that can be something other than 0 or 1.

Only 1 is true. Every other value is false, 2 and Lists included, and no error says so.

Bad:

```rat-bad
if length(args) { say('got some') }
```

Good:

```rat
if length(args) <> 0 { say('got some') }
```
"""

from collections.abc import Iterator

from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix
from ratlang.syntax.tokens import INFIX_FUNCTIONS
from ratls.analysis import types as ty
from ratls.analysis.analyzer import Analysis


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    for node in _conditions(analysis):
        kinds = ty.believed(analysis.inference.types[node])
        if kinds == ty.ANY or not kinds & ~ty.BOOL:
            continue
        message = f"This condition is {ty.described(kinds)}, and only 1 is true"
        found = Diagnostic("non-bool-condition", node, message, "Write a comparison.")
        if ty.is_within(kinds, ty.RAT):
            found.label, found.hint = (
                "2 counts as false",
                "To test for any number but 0, add `<> 0`.",
            )
            is_negated = (
                analysis.source.text[max(node.start - 20, 0) : node.start].rstrip().endswith("!")
            )
            opener, closer = "()" if is_negated else ("", "")
            edits = (
                Edit(node.start, node.start, opener),
                Edit(node.end, node.end, f" <> 0{closer}"),
            )
            found.fixes = (Fix("Compare with 0", edits, certain=False),)
        elif ty.is_within(kinds, ty.LIST):
            found.label, found.hint = (
                "always false",
                "To test for elements, write `length(...) > 0`.",
            )
        elif kinds == ty.FUNCTION:
            found.label, found.hint = "always false", "To call it, put its arguments after it."
        yield found


def _conditions(analysis: Analysis) -> Iterator[t.Expression]:
    tree, replacement = analysis.tree, analysis.project.replacement

    def is_logical(node: t.Infix) -> bool:
        symbol = node.operators[0].kind
        return symbol in ("&&", "||") and not replacement(INFIX_FUNCTIONS[symbol])

    pending = [node.condition for node in tree.find_all(t.If)]
    pending += [
        arm.guard for node in tree.find_all(t.Choice) if not node.subject for arm in node.arms
    ]
    pending += [
        part for node in tree.find_all(t.Infix) if is_logical(node) for part in node.operands[:-1]
    ]
    for call, function in analysis.inference.callees.items():
        if function.is_builtin("auto/must"):
            pending += call.arguments[:1]
    if not replacement("op_not"):
        pending += [node.operand for node in tree.find_all(t.Prefix) if node.operator.kind == "!"]
    for node in pending:  # grows as it goes
        inner = t.unwrap(node)
        if type(inner) is t.Infix and is_logical(inner):
            pending.append(inner.operands[-1])
        else:
            yield node
