"""A function that ends in a loop or an assignment, though a value is wanted of it.

These statements give 0. The finding is in the function if its `@type` or an `@example` promises a
value, and otherwise at each call whose value is used. A loop that holds a `return` is taken for a
search, whose 0 means that it found nothing. On a function that reads or writes, `-> Int` promises
no more than that 0.

Bad:

```rat-bad
# @type (List[Rat]) -> Rat
function (L);
mutable total = 0;
each r in L { update total = total + r }
```

Good:

```rat
# @type (List[Rat]) -> Rat
function (L);
mutable total = 0;
each r in L { update total = total + r };
total
```
"""

from collections.abc import Iterator

from ratlang.semantics.results import dropped_statements, function_results, results
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix, Related
from ratlang.syntax.source import Source, Span
from ratls.analysis.analyzer import Analysis
from ratls.analysis.summary import declared_type
from ratls.analysis.type_system import types as ty
from ratls.check.fixes.edits import indentation, with_semicolon

_MOST_FIXES = 4


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if analysis.tree.errors:
        return
    ending = analysis.valueless_ending
    if ending and analysis.promises_result and not _has_wrong_type(analysis):
        yield _in_function(analysis, ending)
    callees = analysis.inference.callees
    lacking = {
        function: callee
        for function in {*callees.values()}
        if analysis.summary_of(function).has_valueless_ending
        and not (callee := analysis.analyzer.analyse(function, analysis.project)).promises_result
    }
    if not lacking:
        return
    dropped = {*map(t.unwrap, results(*dropped_statements(analysis.tree)))}
    returned = {*map(t.unwrap, function_results(analysis.tree))}
    for call, function in callees.items():
        if function not in lacking or call in dropped:
            continue
        if call not in returned or lacking[function].is_pure():
            message = f"This value is used, but `{function.name}` ends without giving one"
            hint = f"A loop or an assignment gives 0. End `{function.name}` with its result."
            last = _first_line(function.source, function.tree.executable[-1])
            related = (Related(last, "its last statement", function.source),)
            yield Diagnostic("missing-result", call, message, hint, related=related)


def _has_wrong_type(analysis: Analysis) -> bool:
    """Whether the 0 does not fit the `@type`, which `wrong-type` reports."""
    declared = declared_type(analysis.module)
    return bool(declared and ty.is_disjoint(ty.ZERO_OR_ONE, ty.accepted(declared.result)))


def _first_line(source: Source, node: t.Node) -> Span:
    return Span(node.start, min(node.end, source.line_span(source.line_of(node.start)).end))


def _in_function(analysis: Analysis, ending: t.Node) -> Diagnostic:
    source, tree = analysis.source, analysis.tree
    message = "The function ends here with 0, though its doc comment promises a value"
    found = Diagnostic("missing-result", _first_line(source, ending), message)
    found.hint = "A loop or an assignment gives 0. Put the result after it."
    assigned = (node.name for node in tree.find_all(t.Assignment) if ending.covers(node))
    candidates = dict.fromkeys(name.name for name in assigned if name)
    if len(candidates) == 1:
        found.hint = f"A loop or an assignment gives 0. Put `{next(iter(candidates))}` after it."
    end = with_semicolon(tree, ending).end
    before = ";" * (end == ending.end) + source.newline + indentation(source, ending.start)
    found.fixes = tuple(
        Fix(f"End with `{name}`", (Edit(end, end, before + name),), certain=False)
        for name in [*candidates][:_MOST_FIXES]
    )
    return found
