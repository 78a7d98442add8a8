"""A condition that can be something other than 0 or 1.

Only 1 is true. Every other value is false, 2 and Lists included, and no error says so. An
element of a List is reported only if it can be neither 0 nor 1, and then as a note.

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
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.tokens import INFIX_FUNCTIONS
from ratls.analysis.analyzer import Analysis
from ratls.analysis.type_system import types as ty
from ratls.check.fixes.suggestions import wrapping


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    for node in _conditions(analysis):
        kinds = ty.believed(analysis.inference.types[node])
        if ty.is_unknown(kinds) or ty.is_within(kinds, ty.BOOL):
            continue
        is_element = kinds & ty.INDIRECT and not _is_sum(node)
        if is_element and kinds & ty.BOOL:  # a List often holds flags beside other numbers
            continue
        message = f"This condition is {ty.described(kinds)}, and only 1 is true"
        found = Diagnostic("non-bool-condition", node, message, "Write a comparison.")
        found.severity = "note" if is_element else "warning"
        if ty.is_within(kinds, ty.RAT):
            found.label = "2 counts as false"
            found.hint = "To test for any number but 0, add `<> 0`."
            is_negated = any(node is each.operand for each in analysis.tree.find_all(t.Prefix))
            opener, closer = ("(", ")") if is_negated else ("", "")
            found.fixes = (wrapping("Compare with 0", node, opener, f" <> 0{closer}"),)
        elif ty.is_within(kinds, ty.LIST):
            found.label = "always false"
            found.hint = "To test for elements, write `length(...) > 0`."
        elif ty.is_within(kinds, ty.FUNCTION):
            found.label, found.hint = "always false", "To call it, put its arguments after it."
        yield found


def _is_sum(node: t.Node) -> bool:
    node = t.unwrap(node)
    return type(node) is t.Infix and node.operators[0].kind in ("+", "-")


def _conditions(analysis: Analysis) -> Iterator[t.Expression]:
    """The expressions whose value is tested for being 1."""
    tree, replacement = analysis.tree, analysis.project.replacement

    def is_logical(node: t.Infix) -> bool:
        symbol = node.operators[0].kind
        return symbol in ("&&", "||") and not replacement(INFIX_FUNCTIONS[symbol])

    pending = [node.condition for node in tree.find_all(t.If)]
    for choice in tree.find_all(t.Choice):
        pending += [arm.guard for arm in choice.arms if not choice.subject]
    for infix in filter(is_logical, tree.find_all(t.Infix)):
        pending += infix.operands[:-1]
    for call, function in analysis.inference.callees.items():
        if function.is_builtin("auto/must"):
            pending += call.arguments[:1]
    if not replacement("op_not"):
        pending += [node.operand for node in tree.find_all(t.Prefix) if node.operator.kind == "!"]
    for node in pending:  # a worklist
        inner = t.unwrap(node)
        if type(inner) is t.Infix and is_logical(inner):
            pending.append(inner.operands[-1])
        else:
            yield node
