"""A parameter that is never read.

It is often a sign that another name is read in its place. If the function has to take the argument,
as one given to `reduce` may, start the name with `unused` or `ignored`. Nothing is reported in a
stub that only fails, in an operator's function, or where `parse` or `variable` could read it.

Bad:

```rat-bad
function (width, height);
width * width
```

Good:

```rat
function (width, height);
width * height
```
"""

from collections.abc import Iterator

from ratlang.names.bindings import UNBOUND
from ratlang.syntax.diagnostic import Diagnostic, replacement
from ratls.analysis.analyzer import Analysis

_MEANT_TO_BE_UNUSED = ("unused", "ignored")


def check(analysis: Analysis) -> Iterator[Diagnostic]:
    module, names = analysis.module, analysis.names
    is_stub = not (module.tree.executable and names.returns)
    is_operator = module.folder == "auto" and module.name.startswith("op_")
    if module.tree.errors or names.reflects or module.doc.native or is_stub or is_operator:
        return
    for place in filter(None, (parameter.name for parameter in module.signature.named)):
        if place.name in analysis.names_read or place.name.startswith(_MEANT_TO_BE_UNUSED):
            continue
        definitions = [each for each in names.definitions if each.name == place.name]
        if len(definitions) == 1 and definitions[0].previous.facts & UNBOUND:  # else it is an error
            marked = f"unused_{place.name}"
            yield Diagnostic(
                "unused-parameter",
                place,
                f"The parameter `{place.name}` is never read",
                f"Read it where it was meant to be read, remove it, or call it `{marked}`.",
                fixes=(replacement(place, marked, f"Rename to `{marked}`", certain=False),),
            )
