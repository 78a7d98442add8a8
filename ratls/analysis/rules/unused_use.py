"""A `use` whose function is never mentioned.

It is still loaded, with all that it reaches. A mention in an `@example` counts, and nothing is
reported in a file where `parse` or `variable` could reach the name.

Bad:

```rat-bad
use sys abs;
round(7/2)
```

Good:

```rat
round(7/2)
```
"""

from collections.abc import Iterator

from ratlang.syntax.diagnostic import Diagnostic, Fix
from ratls.analysis.analyzer import Analysis
from ratls.analysis.edits import deletion, with_semicolon


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    if analysis.names.reflects or not analysis.has_sure_shape:
        return
    mentioned = analysis.names_read.union(*(example.names_read for example in analysis.examples))
    mentioned |= {d.name for d in analysis.names.definitions if d.kind == "update"}
    top_level = set(analysis.tree.statements)
    for use in analysis.names.file_scope.values():
        if (
            use.statement in top_level
            and use.kind == "use"
            and use.function
            and use.name not in mentioned
        ):
            assert use.statement
            edit = deletion(analysis.source, with_semicolon(analysis.tree, use.statement))
            fixes = (Fix(f"Remove the `use` of `{use.name}`", (edit,)),)
            message = f"`{use.name}` is never used"
            yield Diagnostic(
                "unused-use", use.statement, message, "Remove this `use`.", fixes=fixes
            )
