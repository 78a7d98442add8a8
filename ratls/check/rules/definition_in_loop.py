"""A `let` or `mutable` that a loop can run again.

Blocks open no scope, so the name is still bound in the second round, and the definition fails. It
is fine if every path from it leaves the loop.

Bad:

```rat-bad
each n in list[1, 2] {
    let square = n^2;
    say(as_text(square))
}
```

Good:

```rat
mutable square = 0;
each n in list[1, 2] {
    update square = n^2;
    say(as_text(square))
}
```
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator

from ratlang.names.bindings import UNBOUND, Definition
from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix, Related
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import indentation


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if not analysis.parsed_reliably or not analysis.names.repeated:
        return
    counts = Counter(d.name for d in analysis.names.definitions if d.kind != "update")
    for definition, loop in analysis.names.repeated.items():
        is_redefinition = not definition.previous.facts & UNBOUND  # it fails in the first round
        if is_redefinition or definition.name in analysis.names_tested:
            continue
        assert definition.place
        name = definition.name
        yield Diagnostic(
            "definition-in-loop",
            definition.place,
            f"`{name}` is defined again in each round, which fails in the second",
            f"Write `mutable {name} = 0` before the loop, and `update {name}` here.",
            related=(Related(Span(loop.start, loop.start + len("loop")), "this loop repeats it"),),
            fixes=(_hoisted(analysis, definition),) if counts[name] == 1 else (),
        )


def _hoisted(analysis: Analysis, definition: Definition) -> Fix:
    """The fix that defines the name before the outermost statement, and updates it here."""
    node, source, statements = definition.statement, analysis.source, analysis.tree.statements
    assert node
    outermost = bisect_right(statements, node.start, key=lambda other: other.start) - 1
    start = statements[outermost].start
    before = f"mutable {definition.name} = 0;{source.newline}{indentation(source, start)}"
    keyword = Edit(node.start, node.start + len(definition.kind), "update")
    edits = (Edit(start, start, before), keyword)
    return Fix(f"Define `{definition.name}` before the loop", edits, certain=False)
