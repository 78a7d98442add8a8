"""A `use` of a function that is not in that folder.

Neither the project nor the bundled library has the file, so the program does not start. The same
goes for `@native` in a file that has no native behind it, and for a function of a
[dependency](libraries.md) that is missing, is offered twice, or does not load.

Bad:

```rat-bad
use sys sum;
sum(list[1, 2])
```

Good:

```rat
use std sum;
sum(list[1, 2])
```
"""

from collections.abc import Iterator

from ratlang.project.project import DependencyModule
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Related
from ratls.analysis.analyzer import Analysis
from ratls.analysis.loading import load_fault


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    own = [found for found in analysis.names.load_errors if found.rule == "unknown-function"]
    yield from own
    reported = {found.message for found in own}
    for found in _in_dependencies(analysis):
        if found.message not in reported:
            reported.add(found.message)
            yield found


def _in_dependencies(analysis: Analysis) -> Iterator[Diagnostic]:
    """Findings for the faults that a `use` meets in dependencies, whose files are not checked."""
    for definition in analysis.names.definitions:
        use, function = definition.statement, definition.function
        if not (type(use) is t.Use and use.name and isinstance(function, DependencyModule)):
            continue
        match load_fault(function, analysis):
            case DependencyModule() as broken, fault:
                is_missing = fault.message in analysis.project.unfetched
                message = f"`{broken.printed_name}` does not load: {fault.message}"
                yield Diagnostic(
                    "unknown-function",
                    use.name,
                    fault.message if is_missing else message,
                    fault.hint if is_missing else "",
                    related=(
                        Related(
                            fault.span,
                            "it is needed here" if is_missing else "the fault is here",
                            broken.source,
                        ),
                    ),
                )
