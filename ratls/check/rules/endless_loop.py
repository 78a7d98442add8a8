"""A `loop` with no way out.

No `break`, `return`, `gbye` or `nyi` can be reached in it. A `break` in an inner loop only leaves
that loop.

Bad:

```rat-bad
mutable n = 0;
loop { update n = n + 1 }
```

Good:

```rat
mutable n = 0;
loop {
    update n = n + 1;
    if n == 10 { break }
}
```
"""

from collections.abc import Iterator

from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    for loop in analysis.names.endless if analysis.parsed_reliably else ():
        keyword = Span(loop.start, loop.start + len("loop"))
        hint = "Leave it with `break` or `return`, as in `if done { break }`."
        yield Diagnostic("endless-loop", keyword, "This loop never ends", hint)
