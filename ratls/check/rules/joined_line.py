"""A line that starts with `-` and carries on the line above, whose `;` is missing.

A line break ends no statement, so the `-` subtracts. A line that is indented further than its
statement, or stands inside brackets, is taken to carry on by design.

Bad:

```rat-bad
let depth = 3;
say('going down')
-depth
```

Good:

```rat
let depth = 3;
say('going down');
-depth
```
"""

import re
from collections.abc import Iterator

from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, insertion
from ratlang.syntax.source import Source
from ratlang.syntax.tokens import Token
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import indentation

_LEADING_MINUS = re.compile(r"[\r\n][ \t]*-")


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    source, tree = analysis.source, analysis.tree
    if tree.errors or not _LEADING_MINUS.search(source.text):
        return
    blocks = (tree, *tree.find_all(t.Block))
    for statement in (node for block in blocks for node in block.statements):
        breaks = [*_leading_operators(source, statement)]
        if any(operator.kind != "-" for operator, _ in breaks):
            continue  # a long formula, with an operator at the start of each line
        for operator, above in breaks:
            depth = len(indentation(source, operator.start))
            if depth <= len(indentation(source, statement.start)):
                yield Diagnostic(
                    "joined-line",
                    operator,
                    "This `-` subtracts from the line above",
                    "For a new statement, end that line with `;`. To carry on, indent this one.",
                    fixes=(insertion(above.end, ";", "Add `;`", certain=False),),
                )


def _leading_operators(source: Source, statement: t.Node) -> Iterator[tuple[Token, t.Node]]:
    """The operators outside brackets that start a line, each with the operand before it."""
    pending = [statement]
    while pending:
        node = pending.pop()
        if type(node) in (t.Assignment, t.Return, t.Prefix, t.Infix):
            pending += node.children()
        if type(node) is t.Infix:
            for operator, before in zip(node.operators, node.operands, strict=False):
                if source.line_of(before.end) < source.line_of(operator.start):
                    yield operator, before
