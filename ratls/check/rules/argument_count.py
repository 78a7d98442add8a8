"""A call with too many or too few arguments.

The count is checked for calls by name, through a `let` name, in `switch`, and through an operator
whose function the project has replaced. A function that cannot take what `every`, `filter`,
`reduce` or `sort_by` will give it is a warning, since an empty List would hide the fault.

It is a note for a Function from `bind`, `bind_last` or `compose`, and for one that is passed to a
function of the project which calls it. It is a warning if a `@type` states the Function's type.

Bad:

```rat-bad
element(list[1, 2])
```

Good:

```rat
element(list[1, 2], 1)
```
"""

import re
from collections.abc import Iterator

from ratlang.names.bindings import Names
from ratlang.names.call_hints import count_hint
from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS
from ratls.analysis.analyzer import Analysis
from ratls.analysis.shapes.mismatches import CountMismatch
from ratls.analysis.type_system.types import LIST, accepted, is_within
from ratls.check.fixes.suggestions import excerpt, wrapping

_DIGIT_GROUP = re.compile(r"[0-9],[0-9]{3}\b")
_DIGIT_GROUP_HINT = "A `,` separates arguments. Write a number without one: `1000`, or `1e6`."


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    named = [*check_named(analysis)]
    yield from named
    reported = {(found.span.start, found.span.end) for found in named}
    for mismatch in analysis.shape_mismatches.counts:
        if (mismatch.node.start, mismatch.node.end) not in reported:
            yield _value_finding(mismatch)


def check_named(analysis: Analysis) -> Iterator[Diagnostic]:
    """The findings for functions that are known by name."""
    if _is_trivially_valid(analysis.names):
        return
    function_in = analysis.names.function_in
    for call, function in analysis.inference.callees.items():
        if _rejects(function, len(call.arguments)):
            name = call.callee.name if type(call.callee) is t.Name else function.name
            found = _finding(call, function, name, len(call.arguments))
            if _has_digit_groups(analysis, call):
                found.hint = _DIGIT_GROUP_HINT
            elif _lacks_list(analysis, call, function):
                values = Span(call.arguments[0].start, call.arguments[-1].end)
                listed = f"list[{excerpt(analysis.source, values)}]"
                found.hint = f"It takes one List: write `{name}({listed})`."
                found.fixes = (wrapping("Put the arguments in a List", values, "list[", "]"),)
            yield found
        elif count := function.traits.callback_arity:
            callback = function_in(call.arguments[1])
            if callback and _rejects(callback, count):
                found = _finding(call.arguments[1], callback, callback.name, count)
                found.severity, found.label = "warning", f"`{function.name}` calls this"
                found.hint = f"Pass a function that takes {count}."
                yield found
    for span, implied, count in _implied_calls(analysis):
        if implied and _rejects(implied, count):
            yield _finding(span, implied, implied.name, count)


def _value_finding(mismatch: CountMismatch) -> Diagnostic:
    """The finding for a Function that is a value."""
    callee, count, caller = mismatch.callee, mismatch.count_given, mismatch.caller
    if origin := callee.origin:
        bound = len(callee.first) + len(callee.last)
        found = _finding(mismatch.node, origin, origin.name, bound + count)
        found.message += f", {bound} from `{'bind' if callee.first else 'bind_last'}`" * bool(bound)
    else:
        wanted = f"{'at least ' * callee.is_variadic}{callee.count} argument"
        message = f"This Function takes {wanted}{'s' * (callee.count != 1)}, but got {count}"
        found = Diagnostic("argument-count", mismatch.node, message, f"Its type is `{callee}`.")
    found.severity = mismatch.severity
    if caller:
        found.label = f"`{caller.name}` calls this"
        found.hint = f"Pass a function that takes {count}."
        parameter = caller.signature.parameter(mismatch.argument)
        if parameter and not caller.bundled:
            found.related += (Related(parameter, f"it is called with {count}", caller.source),)
    return found


def _is_trivially_valid(names: Names) -> bool:
    """A fast path: whether all calls have the right count, as far as seen without inference."""
    tree = names.module.tree
    if names.project.replaced_operators or tree.find_all(t.Choice):
        return False
    for call in tree.find_all(t.Call):
        function = names.callee(call)
        if not function or function.traits.callback_arity:
            return False
        if _rejects(function, len(call.arguments)):
            return False
    return True


def _has_digit_groups(analysis: Analysis, call: t.Call) -> bool:
    """Whether arguments of `call` may be one number in groups of digits, as in `1,000`."""
    text = analysis.source.text
    return any(_DIGIT_GROUP.match(text, argument.end - 1) for argument in call.arguments[:-1])


def _lacks_list(analysis: Analysis, call: t.Call, function: Module) -> bool:
    """Whether the arguments of `call` may be meant as the elements of one List."""
    if len(call.arguments) < 2 or analysis.names.function_in(call.arguments[-1]):
        return False
    needs = analysis.summary_of(function).needs
    return len(needs) == 1 and is_within(needs[0], LIST) and needs[0] != accepted("Text")


def _rejects(function: Module, count: int) -> bool:
    return function.signature.known and not function.signature.accepts(count)


def _finding(span: Span, function: Module, name: str, count: int) -> Diagnostic:
    signature, header = function.signature, function.header
    found = Diagnostic("argument-count", span, signature.count_message(name, count))
    found.hint = count_hint(function, name, count)
    if header and not function.bundled:
        found.related = (Related(header, "its parameters", function.source),)
    return found


def _implied_calls(analysis: Analysis) -> Iterator[tuple[Span, Module | None, int]]:
    """The calls that `switch` and replaced operators make: place, function, argument count."""
    tree, project = analysis.tree, analysis.project
    for choice in tree.find_all(t.Choice):
        if isinstance(choice.test, t.Node) and choice.arms:
            yield choice.test, analysis.names.function_in(choice.test), 2
    if project.replaced_operators:
        for infix in tree.find_all(t.Infix):
            for operator in infix.operators:
                yield operator, project.replacement(INFIX_FUNCTIONS[operator.kind]), 2
        for prefix in tree.find_all(t.Prefix):
            name = PREFIX_FUNCTIONS.get(prefix.operator.kind, "")
            yield prefix.operator, project.replacement(name), 1
