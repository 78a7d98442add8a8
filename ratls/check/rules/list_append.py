"""A `+` that nests one List inside Text or a List of numbers.

`L + e` appends `e` as one element, whatever it is. So `'a' + 'b'` is `list[97, list[98]]`. The
finding is a note where it rests on an inferred element type, as in `range(1, 3) + list[4]`.

Bad:

```rat-bad
'rat' + 'ls'
```

Good:

```rat
catenate('rat', 'ls')
```
"""

from collections.abc import Iterator

from ratlang.syntax.diagnostic import Diagnostic, Edit, Fix
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    reported = set()
    for node, index, is_direct in analysis.inference.nestings:
        if node in reported:
            continue
        reported.add(node)
        left, right = node.operands[index], node.operands[index + 1]
        between = analysis.source[Span(left.end, right.start)]
        edits = (
            Edit(node.start, node.start, "catenate("),
            Edit(left.end, right.start, ", "),
            Edit(right.end, right.end, ")"),
        )
        yield Diagnostic(
            "list-append",
            Span(node.start, right.end),
            "`+` appends this List as one element, instead of joining the two",
            "To join them, call `catenate(a, b)`.",
            fixes=() if "#" in between else (Fix("Join with `catenate`", edits, certain=False),),
            severity="warning" if is_direct else "note",
        )
