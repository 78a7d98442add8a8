"""A constant position that no List has, or that this List does not have.

Positions count from 1, up to the length. The length is known for a literal, for a `range` of
constants, and for a variable that is sure to hold one of these. A position or a List that a
condition on the way has asked about is trusted.

Bad:

```rat-bad
let primes = list[2, 3, 5];
element(primes, 0)
```

Good:

```rat
let primes = list[2, 3, 5];
element(primes, 1)
```
"""

from collections.abc import Iterator

from ratlang.names.bindings import LAZY
from ratlang.runtime.printing import brief
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, replacement
from ratls.analysis.analyzer import Analysis
from ratls.analysis.guards import is_guarded


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    for call, function in analysis.inference.callees.items():
        if (part := function.traits.indexes) and function.signature.accepts(len(call.arguments)):
            found = _before_the_start(analysis, call, part) or _past_the_end(analysis, call, part)
            if found and analysis.parsed_reliably:
                yield found


def _before_the_start(analysis: Analysis, call: t.Call, part: str) -> Diagnostic | None:
    """The finding for a position below 1, or for a negative count."""
    integer, node = analysis.constants.integer, call.arguments[1]
    position = integer(node)
    if position is not None and position < 1 and not is_guarded(analysis.names, call, node):
        found = Diagnostic("out-of-range", node, f"No List has a position {brief(position)}")
        found.hint = "Positions count from 1. The last is `length(...)`."
        if type(node) is t.Number:
            found.fixes = (replacement(node, "1", "Take the first position", certain=False),)
        return found
    if part == "sublist":
        count = integer(node := call.arguments[2])
        if count is not None and count < 0 and not is_guarded(analysis.names, call, node):
            hint = "This is how many elements to take, not where to stop."
            return Diagnostic("out-of-range", node, "A count cannot be negative", hint)
    return None


def _past_the_end(analysis: Analysis, call: t.Call, part: str) -> Diagnostic | None:
    constants, (whole, node, *others) = analysis.constants, call.arguments
    if part == "element" and _is_beyond_length(analysis, whole, node):
        hint = "The last position is the length itself. To append, write `+`."
        return Diagnostic("out-of-range", node, "This position is past the end of the List", hint)
    position = constants.integer(node)
    if position is None or part == "insertion":
        return None
    counts = others[:1] if part == "sublist" else []
    count, length = constants.integer(counts[0]) if counts else 1, constants.length(whole)
    if length is None or position - 1 + (count or 0) <= length:
        return None
    if is_guarded(analysis.names, call, whole, node, *counts):
        return None
    what = f"Position {brief(position)} is"
    if count and count > 1:
        what = f"{brief(count)} elements from position {brief(position)} are"
    hint = f"Its positions run from 1 to {brief(length)}." if length else "The List is empty here."
    message = f"{what} out of range for a List of {brief(length)}"
    return Diagnostic("out-of-range", node, message, hint)


def _is_beyond_length(analysis: Analysis, whole: t.Node, position: t.Node) -> bool:
    """Whether this is `length(L) + 1` or more, for the List `L`."""
    names = analysis.names
    if type(whole) is not t.Name or type(position) is not t.Infix or len(position.operands) != 2:
        return False
    if position.operators[0].kind != "+" or names.project.replaced_operators:
        return False
    call = names.as_call_of(position.operands[0], ("auto/length",))
    measured = call.arguments[0] if call and call.arguments else None
    is_same = type(measured) is t.Name and measured.name == whole.name
    if not is_same or names.reads[whole].facts & LAZY:
        return False
    return (analysis.constants.integer(position.operands[1]) or 0) > 0
