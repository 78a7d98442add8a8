"""A position or a count that is divided, and not rounded.

`/` is exact, so half of an odd length is a fraction, and a List has no such position. A division
is trusted if the program asks about its operands with `modulo`, `is_int` or `denominator`.

Bad:

```rat-bad
function (items);
element(items, (length(items) + 1) / 2)
```

Good:

```rat
function (items);
use std floor;
element(items, floor((length(items) + 1) / 2))
```
"""

from collections.abc import Iterator

from ratlang.names.bindings import Definition
from ratlang.semantics.parsed_text import known_expression
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratls.analysis.analyzer import Analysis
from ratls.analysis.guards import related_variables
from ratls.analysis.positions import Term
from ratls.analysis.type_system import types as ty
from ratls.analysis.type_system.demands import Demand
from ratls.check.fixes.suggestions import excerpt, rounding_down

_COUNTING = ("std/take", "std/drop", "std/repeat")
_TESTS = ("sys/modulo", "sys/is_int", "auto/denominator")


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    names, inference = analysis.names, analysis.inference
    fractions = [
        (node, demand)
        for node, demand in inference.open_demands.items()
        if _is_for_position(demand) and _may_be_fraction(analysis, node)
    ]
    if not fractions:
        return
    tests = (call for call, function in inference.callees.items() if function.is_builtin(*_TESTS))
    tested, reported = related_variables(names, *tests), set()
    for node, demand in fractions:
        division = known_expression(names, node)
        if division in reported or not tested.isdisjoint(t.names_in(node)):
            continue
        reported.add(division)
        code = excerpt(analysis.source, division)
        found = Diagnostic(
            "fractional-position",
            node,
            f"{demand.user} needs an Int, but this may be a fraction",
            f"`/` is exact. To round down, write `floor({code})`, with `use std floor`.",
            fixes=rounding_down(analysis, division),
        )
        if not node.covers(division):
            found.related = (Related(division, "it gets its value here"),)
        yield found


def _is_for_position(demand: Demand) -> bool:
    function = demand.function
    if demand.wanted != ty.INT or function is None:
        return False
    return bool(function.traits.indexes) or function.is_builtin(*_COUNTING)


def _may_be_fraction(analysis: Analysis, node: t.Node) -> bool:
    """Whether `node` is a fraction for some values of the Ints that it is computed from."""
    form = analysis.positions.form(node) or {}
    divided = [term for term, coefficient in form.items() if coefficient.denominator != 1]
    if not divided or analysis.constants.value(node) is not None:  # `wrong-type` has constants
        return False
    return all(term is None or _may_be_any_int(analysis, term) for term in form)


def _may_be_any_int(analysis: Analysis, term: Term) -> bool:
    """Whether nothing suggests that `term` is a multiple, as an element of a List may be."""
    state = term.state
    if term.is_length or type(state) is not Definition or type(state.statement) is not t.Each:
        return True
    return analysis.names.bundled_callee(state.statement.items) == "std/range"
