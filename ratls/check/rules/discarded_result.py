"""A value that is dropped, from code that has no effect.

Values never change, so `sort(L)` gives a new List and leaves `L` as it was. Only the last statement
gives a function its result, so a value in an earlier `if` needs `return`. Code that reads, writes,
calls `must` or evaluates a `lazy` name is not reported, nor is a `0` that fills an idle branch.

A script with no `function` statement and no `args` may be a sheet of calculations, to be evaluated
line by line. At its top level, the rule reports only a conditional with no `else`, and a new value
for a List or a `mutable` that is read again.

Bad:

```rat-bad
use std sort;
let scores = list[3, 1, 2];
sort(scores);
scores
```

Good:

```rat
use std sort;
mutable scores = list[3, 1, 2];
update scores = sort(scores);
scores
```
"""

from collections.abc import Iterator

from ratlang.names.bindings import MUTABLE, Definition
from ratlang.semantics.results import branches, dropped_statements, results
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix, insertion
from ratls.analysis.analyzer import Analysis
from ratls.analysis.type_system import types as ty
from ratls.check.fixes.suggestions import excerpt

_PLAIN = (t.Number, t.Text, t.Name, t.ListLiteral, t.Parenthesized, t.Prefix, t.Infix, t.Call)


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    statements = () if analysis.tree.errors else dropped_statements(analysis.tree)
    pure = {each: node for each in statements if (node := _pure_result(analysis, each))}
    calculations = _calculations(analysis) if pure else set()
    for statement, node in pure.items():
        if statement not in calculations:
            yield _finding(analysis, node, is_in_branch=node is not statement)


def _pure_result(analysis: Analysis, statement: t.Node) -> t.Node | None:
    """The first expression with no effect that may give `statement` its value."""
    values = (node for node in results(statement) if not _is_placeholder(node, statement))
    return next((node for node in values if _is_pure(analysis, node)), None)


def _is_pure(analysis: Analysis, node: t.Node) -> bool:
    """Whether `node` is an expression that holds no statements and has no effect."""
    callee = analysis.names.callee(node) if type(node) is t.Call else None
    if callee and analysis.analyzer.effects.of_function(callee, analysis.project).effects:
        return False  # the usual case, which needs no walk over the arguments
    for inner in t.walk(node):
        is_operation = type(inner) in (t.Infix, t.Prefix)
        if type(inner) not in _PLAIN or (is_operation and analysis.project.replaced_operators):
            return False
    return not analysis.effects(node)


def _calculations(analysis: Analysis) -> set[t.Node]:
    """The statements of a scratch script that may be there for their values alone."""
    if analysis.module.header or "args" in analysis.names_read:
        return set()
    last_reads = {node.name: node for node in analysis.names.reads}

    def is_calculation(node: t.Node) -> bool:
        if isinstance(inner := t.unwrap(node), t.If | t.Choice):
            return inner.otherwise is not None
        subject = _first_operand(analysis, node)
        if subject is None or node.covers(last_reads[subject.name]):
            return True
        is_list = ty.is_within(analysis.inference.likely_kinds(node), ty.LIST)
        return not (is_list or analysis.names.reads[subject].facts & MUTABLE)

    return {*filter(is_calculation, analysis.tree.statements)}


def _is_placeholder(node: t.Node, conditional: t.Node) -> bool:
    """Whether this is the `0` of a branch that is to do nothing, beside one that does something."""
    if type(value := t.unwrap(node)) is not t.Number or value.text != "0":
        return False
    others = (each for each in results(conditional) if each is not node)
    return len(branches(t.unwrap(conditional))) > 1 or any(type(n) is not t.Block for n in others)


def _finding(analysis: Analysis, node: t.Node, *, is_in_branch: bool) -> Diagnostic:
    found = Diagnostic("discarded-result", node, "This value is dropped, so the code does nothing")
    found.hint = "To keep it, give it a name with `let`. To make it the result, write `return`."
    subject = _first_operand(analysis, node)
    inner = t.unwrap(node)
    left = inner.operands[0] if type(inner) is t.Infix and inner.operators[0].kind == "==" else None
    if type(left) is t.Name:
        name = left.name
        found.hint = f"`==` only compares. To change `{name}`, write `update {name} = ...`."
    elif subject and (fix := _as_update(analysis, node, subject, is_in_branch=is_in_branch)):
        code = excerpt(analysis.source, node)
        found.hint = f"`{subject.name}` does not change. Write `update {subject.name} = {code}`."
        found.fixes = (fix,)
    if is_in_branch:
        found.fixes += (insertion(node.start, "return ", "Return it", certain=False),)
    return found


def _first_operand(analysis: Analysis, node: t.Node) -> t.Name | None:
    """The variable that `node` makes a new value for: the `L` of `sort(L)` or `L + 1`."""
    is_infix = type(node := t.unwrap(node)) is t.Infix
    parts = node.arguments if type(node) is t.Call else node.children() if is_infix else ()
    if not parts or type(first := parts[0]) is not t.Name:
        return None
    kinds = analysis.inference.likely_kinds
    is_list = ty.is_within(kinds(first), ty.LIST)
    return first if kinds(node) & (ty.LIST if is_list else kinds(first) & ty.OUTER) else None


def _as_update(analysis: Analysis, node: t.Node, name: t.Name, *, is_in_branch: bool) -> Fix | None:
    """The fix that stores the value in `name`, which it makes `mutable` if need be."""
    state = analysis.names.reads[name]
    edits = [Edit(node.start, node.start, f"update {name.name} = ")]
    if type(state) is Definition and state.kind == "let" and state.statement and not is_in_branch:
        start = state.statement.start
        edits.insert(0, Edit(start, start + len("let"), "mutable"))
    elif state.facts != MUTABLE:
        return None
    return Fix(f"Update `{name.name}`", tuple(edits), certain=False)
