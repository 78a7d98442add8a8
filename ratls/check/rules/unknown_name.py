"""A name that is not bound where it is read or updated.

It is misspelt, lacks its `use`, or is only defined later. If the file calls `parse` on text that
is not a constant, that text could define the name, so the finding is only a warning. A name in the
constant text of `variable` or `parse` is reported if it is evaluated and the file never defines it.

Bad:

```rat-bad
abs(-2)
```

Good:

```rat
use sys abs;
abs(-2)
```
"""

from collections.abc import Iterator

from ratlang.names.bindings import Definition
from ratlang.names.file_scope import nearest
from ratlang.names.foreign import foreign_hint
from ratlang.runtime.scope import unbound_message
from ratlang.semantics.results import function_results, results
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Fix, Related, insertion, replacement
from ratls.analysis.analyzer import Analysis
from ratls.analysis.spans import starts_in
from ratls.check.fixes.edits import token_after, use_adder

_ANY_NAME = "*"


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if analysis.parsed_texts and analysis.parsed_reliably:
        yield from _in_parsed_texts(analysis)
    if not analysis.unbound:
        return
    defining = _parsed_definitions(analysis)
    updated = {d.name for d in analysis.names.definitions if d.kind == "update"}
    firsts = {d.name: d for d in reversed(analysis.names.definitions) if d.kind != "update"}
    called = {*analysis.unbound_callees}
    silenced = analysis.names_tested | _near_syntax_errors(analysis)
    for node in analysis.unbound:
        if node.name in silenced or node.name in defining:
            continue
        if node.name in updated:  # one missing `mutable` explains them all
            silenced.add(node.name)
        found = Diagnostic("unknown-name", node, unbound_message(node.name))
        _explain(found, analysis, node, firsts.get(node.name), node in called)
        if _ANY_NAME in defining:
            found.severity = "warning"
        yield found


def _near_syntax_errors(analysis: Analysis) -> set[str]:
    """Words near a syntax error: they may not be names, or their definition may be unreadable."""
    tree, line_of = analysis.tree, analysis.source.line_of
    if not tree.errors:
        return set()
    starts = {error.span.start for error in tree.errors}
    lines, is_damaged = {*map(line_of, starts)}, starts_in(tree.damaged)
    words = {
        node.name
        for node in analysis.names.reads
        if node.start in starts or (is_damaged(node) and line_of(node.start) in lines)
    }
    if not analysis.parsed_reliably:  # an `each` may seem to end before it does
        words |= {d.name for d in analysis.names.definitions if d.kind == "each"}
    return words


def _explain(
    found: Diagnostic, analysis: Analysis, node: t.Name, other: Definition | None, is_called: bool
) -> None:
    """Add the hint and the fixes for the likeliest cause. `other` defines the name elsewhere."""
    name, module = node.name, analysis.module
    is_update = node not in analysis.names.reads
    if other and other.place:
        found.related = (Related(other.place, f"`{name}` is defined here"),)
        found.hint = "No path that gets here has run its definition. Define it earlier."
        if other.kind == "each":
            found.hint = "The name of an `each` is only bound in its body. Copy it to a `mutable`."
        elif other.statement and other.statement.covers(node):
            analysis.split_calls.explain(found, within=other.statement)
    elif is_called and name == module.name and module.header and not module.header.name:
        found.hint = f"To let the function call itself, name it: `function {name}(...)`."
        opener = token_after(module.tree, module.header.start + 1)
        has_no_space = opener.start == module.header.start + len("function")
        # With a library's function of that name, the call may be meant for that one.
        certain = not {*analysis.project.folders_with(name)} - {module.folder}
        text = " " * has_no_space + name
        found.fixes = (insertion(opener.start, text, "Name the function", certain=certain),)
    elif not is_update and (folders := analysis.project.folders_with(name)):
        found.hint = f"It is in `{folders[0]}`: add `use {folders[0]} {name}`."
        if stray := analysis.strays.get(name):
            found.hint = f"{stray.hint} For the one in `{folders[0]}`, add its `use`."
        unread = (other for other in analysis.names.file_scope if other not in analysis.names_read)
        certain = is_called and len(folders) == 1 and not stray and not nearest(name, unread)
        found.fixes = tuple(
            Fix(f"Add `use {folder} {name}`", (use_adder(module)(folder, name),), certain)
            for folder in folders
        )
    elif stray := analysis.strays.get(name):
        found.hint = stray.hint
    elif not is_update and (hint := foreign_hint(name)):
        found.hint = hint
    elif near := analysis.suggestions.get(name):
        found.hint = f"Did you mean `{near}`?"
        found.fixes = (replacement(node, near, f"Replace with `{near}`", certain=False),)
    elif is_update:
        found.hint = f"Define it first, with `mutable {name} = ...`."
    elif name == "args":
        found.hint = "To take further arguments, end the parameters with `...`."
    elif is_called:
        found.hint = f"Create `my/{name}.rat` and add `use my {name}`."
    else:
        found.hint = f"Define it first, with `let {name} = ...`."


def _parsed_definitions(analysis: Analysis) -> set[str]:
    """The names that text given to `parse` may define."""
    names = set()
    for parsed in analysis.parsed_texts:
        if parsed.tree:
            nodes = parsed.tree.find_all(t.Assignment)
            names |= {node.name.name for node in nodes if node.name and node.keyword != "update"}
        elif parsed.function == "parse":
            names.add(_ANY_NAME)
    return names


def _in_parsed_texts(analysis: Analysis) -> Iterator[Diagnostic]:
    """Findings for names such as that of `variable('zz') + 1`."""
    names = analysis.names
    defined = _parsed_definitions(analysis) | {definition.name for definition in names.definitions}
    defined |= {node.name for node in analysis.unbound} | analysis.names_tested
    deferred = {
        parsed.text for parsed in analysis.parsed_texts if analysis.is_deferred(parsed.call)
    }
    for parsed in analysis.parsed_texts if _ANY_NAME not in defined else ():
        if not parsed.tree or parsed.refusal():
            continue
        read = _first_reads(parsed.tree.statements[0])
        unknown = (
            n for n in read if n not in defined and n not in deferred and not names.lookup(n)
        )
        if (name := next(unknown, None)) and _is_evaluated(analysis, parsed.call):
            hint = f"The Text is evaluated here, where no `{name}` is defined."
            if folders := analysis.project.folders_with(name):
                hint = f"It is in `{folders[0]}`: add `use {folders[0]} {name}`."
            yield Diagnostic("unknown-name", parsed.call.arguments[0], unbound_message(name), hint)


def _is_evaluated(analysis: Analysis, call: t.Call) -> bool:
    """Whether the tree that `call` makes is sure to be evaluated, and not only kept or shown."""
    names, tree = analysis.names, analysis.tree
    for definition in names.definitions:
        statement = definition.statement
        if type(statement) is t.Assignment and (
            t.unwrap(statement.value) is call or (statement.lazy and statement.covers(call))
        ):
            reads = (node for node, state in names.reads.items() if state is definition)
            return any(map(analysis.is_eager_read, reads))
    shown = [*function_results(tree)]
    for other, function in analysis.inference.callees.items():
        shown += results(*other.arguments) if function.traits.takes_tree else ()
    return call not in map(t.unwrap, shown) and not analysis.is_deferred(call)


def _first_reads(node: t.Node) -> Iterator[str]:
    """The names that evaluating `node` is sure to read. A call's arguments may be lazy."""
    node = t.unwrap(node)
    if type(node) is t.Name:
        yield node.name
    elif type(node) is t.Call:
        yield from _first_reads(node.callee)
    elif type(node) is t.Infix and node.operators[0].kind in ("&&", "||"):
        yield from _first_reads(node.operands[0])
    elif type(node) in (t.Infix, t.Prefix, t.ListLiteral):
        for part in node.children():
            yield from _first_reads(part)
