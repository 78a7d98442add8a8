"""A position that no List has, or that this List does not have.

Positions count from 1, up to the length. The length is known for a literal, for a `range` of
constants, and for a variable that is sure to hold one of these. A position or a List that a
condition on the way has asked about is trusted.

It is a note if the length is that of a fixed List from elsewhere, such as a function that gives
`list[n, 'name']`, and a warning if a `@type` states that List. It is also a note if a loop's
counter leads outside the List in the first or the last round, as when it counts from 0.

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
from ratlang.syntax.diagnostic import Diagnostic, Related, Severity, replacement
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import COMPARISONS
from ratls.analysis.analyzer import Analysis
from ratls.analysis.guards import guards_within, is_guarded
from ratls.analysis.positions import combined, constant
from ratls.analysis.type_system.shapes import described
from ratls.analysis.type_system.types import ANY_LIST


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    for call, function in analysis.inference.callees.items():
        if (part := function.traits.indexes) and function.signature.accepts(len(call.arguments)):
            found = _before_the_start(analysis, call, part) or _past_the_end(analysis, call, part)
            found = (
                found or _past_fixed_list(analysis, call, part) or _in_loop(analysis, call, part)
            )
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


def _past_fixed_list(analysis: Analysis, call: t.Call, part: str) -> Diagnostic | None:
    """The finding for a constant position beyond a List whose shape tells its length."""
    constants, (whole, node, *others) = analysis.constants, call.arguments
    if part == "insertion" or (position := constants.integer(node)) is None:
        return None
    if not (shape := analysis.shapes.of(whole)).items:
        return None
    count = constants.integer(others[0]) if part == "sublist" else 1
    last = position - 1 + (count or 0)
    if last <= len(shape.items) or analysis.length_tests.precede(whole):
        return None
    if constants.length(whole) is not None:  # `_past_the_end` has found a guard
        return None
    as_list = shape._replace(kinds=shape.kinds & ANY_LIST)
    message = f"Position {brief(last)} is out of range for {described(as_list)}"
    hint = f"Its positions run from 1 to {len(shape.items)}."
    severity: Severity = "warning" if shape.is_stated else "note"
    return Diagnostic("out-of-range", node, message, hint, severity=severity)


def _in_loop(analysis: Analysis, call: t.Call, part: str) -> Diagnostic | None:
    """The finding for a position that leaves the List in the first or the last round of a loop."""
    positions, (whole, node, *_) = analysis.positions, call.arguments
    if type(node) is t.Number or not analysis.tree.loops:
        return None
    for which, form, loop in positions.in_outer_rounds(node):
        position = constant(form)
        if is_early := position is not None and position < 1:
            message = f"This position is {position} in the loop's {which} round"
            hint = "Positions count from 1, up to the length: `range(1, length(...))` has them all."
        elif part == "element" and positions.is_beyond(form, whole):
            message = f"This position is past the end of the List in the loop's {which} round"
            hint = "The last position is the length itself."
        else:
            continue
        guards = guards_within(analysis.names, loop, call)
        if all(is_early and _tests_end(analysis, guard) for guard in guards):
            place = loop.items if type(loop) is t.Each else Span(loop.start, loop.body.start + 1)
            related = (Related(place, "the loop"),)
            return Diagnostic("out-of-range", node, message, hint, related=related, severity="note")
    return None


def _tests_end(analysis: Analysis, condition: t.Node) -> bool:
    """Whether this compares a counter with a length, which does not keep it from being 0."""
    condition = t.unwrap(condition)
    if type(condition) is not t.Infix or condition.operators[0].kind not in COMPARISONS:
        return False
    left, right = map(analysis.positions.form, condition.operands[:2])
    difference = combined(left, right, -1)
    terms = [term for term in difference or () if term]
    return sorted(term.is_length for term in terms) == [False, True]
