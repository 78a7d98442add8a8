"""Move a parameter.

Moves the parameter at the cursor left or right. The `@type` follows, and so does every call: in
closed files, examples, properties and test files too.

```rat-before
--- my/share.rat
# @type (Int, Rat) -> Rat
# @property share(1, amount) == amount
function (people, «amount»);

amount / people
--- main.rat
use my share;

share(2, share(3, 60))
```

```rat-after
--- my/share.rat
# @type (Rat, Int) -> Rat
# @property share(amount, 1) == amount
function (amount, people);

amount / people
--- main.rat
use my share;

share(share(60, 3), 2)
```

No parameter can change while the function is passed as a value, as to `every` or `bind`. A move is
also refused if it would reorder the effects of some call's arguments.
"""

from collections.abc import Iterator
from typing import Self

from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.toolkit.callers import Site
from ratls.ide.refactor.toolkit.evaluation import footprint
from ratls.ide.refactor.toolkit.parameters import (
    ParameterRefactoring,
    item_swap,
    selected_parameter,
)
from ratls.ide.refactor.toolkit.selection import Selection


class MoveParameter(ParameterRefactoring):
    def __init__(self, selection: Selection, left: int, title: str) -> None:
        super().__init__(selection)
        self.title = title
        self._left = left
        """The index of the first of the two parameters that change places."""

    @classmethod
    def at(cls, selection: Selection) -> Iterator[Self]:
        for index, name in selected_parameter(selection):
            if index > 0:
                yield cls(selection, index - 1, f"Move the parameter `{name}` left")
            if index + 1 < len(selection.analysis.module.signature.named):
                yield cls(selection, index, f"Move the parameter `{name}` right")

    def check_call(self, site: Site) -> None:
        left, is_lazy = self._left, self.analysis.module.signature.is_lazy
        if site.scope and (is_lazy(left) or is_lazy(left + 1)):
            return  # the function decides when a lazy argument runs
        first, second = (footprint(*each) for each in site.arguments[left : left + 2])
        if not first.commutes_with(second):
            raise RefusedError(f"The order of the arguments in {site.label} matters.")

    def drafts(self) -> Iterator[Change]:
        named, left = self.analysis.module.signature.named, self._left
        yield self.with_callers(
            item_swap(self.source, named, [self.source[each] for each in named], left),
            lambda site, texts: item_swap(site.source, site.items, texts, left),
            lambda types: types.insert(left, types.pop(left + 1)),
        )
