"""A definition of a name that is bound already.

A call has one flat scope, shared by its parameters, its variables, its `use` statements and the
`auto` functions. Blocks open no scope of their own, so there is no shadowing.

Bad:

```rat-bad
let length = 3;
length * 2
```

Good:

```rat
let size = 3;
size * 2
```
"""

from collections.abc import Iterator

from ratlang.names.bindings import UNBOUND, Definition, reaching
from ratlang.names.file_scope import redefinition
from ratlang.syntax.diagnostic import Diagnostic
from ratls.analysis.analyzer import Analysis


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    yield from (found for found in analysis.names.load_errors if found.rule == "redefinition")
    for definition in analysis.names.definitions:
        if definition.kind not in ("update", "use") and not definition.previous.facts & UNBOUND:
            earlier = reaching(definition.previous, through_updates=True)
            first = next((other for other in earlier if other.kind != "update"), None)
            if first and not _is_exempt(analysis, definition, first):
                yield redefinition(definition, first)


def _is_exempt(analysis: Analysis, definition: Definition, first: Definition) -> bool:
    if first.kind == "each" and not analysis.parsed_reliably:
        return True  # a missing `}` makes an `each` seem longer than it is
    return definition.kind in ("let", "mutable") and definition.name in analysis.names_tested
