"""Text that is not valid rat.

A program does not start while it, or a function that it reaches, has a syntax error. The rest of
the file is still checked. This rule cannot be turned off.

Bad:

```rat-bad
let n = 7;
if n != 0 { 1 / n }
```

Good:

```rat
let n = 7;
if n <> 0 { 1 / n }
```
"""

from collections.abc import Iterator

from ratlang.syntax.diagnostic import Diagnostic
from ratls.analysis.analyzer import Analysis

_MAX_ERRORS = 100


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    errors = analysis.tree.errors
    yield from errors[:_MAX_ERRORS]
    if rest := errors[_MAX_ERRORS:]:
        message = f"Too many syntax errors: {len(rest):,} more from here on are not shown"
        yield Diagnostic("syntax", rest[0].span, message, "Mend those above, and check again.")
