"""Remove a parameter.

Removes a parameter that is never read, with its type and with the argument of every call.

```rat-before
--- my/area.rat
# @type (Rat, Text, Rat) -> Rat
# @example area(2, 'cm', 3) => 6
function (width, «unit», height);

width * height
--- my/area.ratu
--par 1/2, 'm', 4
2
```

```rat-after
--- my/area.rat
# @type (Rat, Rat) -> Rat
# @example area(2, 3) => 6
function (width, height);

width * height
--- my/area.ratu
--par 1/2, 4
2
```

It is refused if some call's argument has an effect or may fail.
"""

from collections.abc import Iterator
from typing import Self

from ratlang.project.docs import Property
from ratls.analysis.reflection import Reflection
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.toolkit.callers import Site
from ratls.ide.refactor.toolkit.evaluation import footprint
from ratls.ide.refactor.toolkit.parameters import (
    ParameterRefactoring,
    item_removal,
    selected_parameter,
)
from ratls.ide.refactor.toolkit.selection import Selection


class RemoveParameter(ParameterRefactoring):
    def __init__(self, selection: Selection, index: int, name: str) -> None:
        super().__init__(selection)
        self.title = f"Remove the parameter `{name}`"
        self._index, self._name = index, name

    @classmethod
    def at(cls, selection: Selection) -> Iterator[Self]:
        for index, name in selected_parameter(selection):
            yield cls(selection, index, name)

    def check(self) -> None:
        analysis, name = self.analysis, self._name
        is_parsed = any(token.text == name for token in Reflection(analysis).parsed_names)
        if is_parsed or sum(each.name == name for each in analysis.names.definitions) > 1:
            raise RefusedError(f"The function mentions `{name}`.")
        properties = [each for each in analysis.examples if isinstance(each.module.part, Property)]
        scopes = [analysis, *(each for each in properties if name in each.module.signature.names)]
        # A read that only passes it on, in its own position, goes with the argument.
        passed = {site.items[self._index] for site in self.callers.sites}
        for scope in scopes:
            if any(node.name == name and node not in passed for node in scope.names.reads):
                raise RefusedError(
                    f"{'The function' if scope is analysis else 'A `@property`'} reads `{name}`."
                )
        super().check()

    def check_call(self, site: Site) -> None:
        is_lazy = self.analysis.module.signature.is_lazy(self._index) and site.scope
        if not (is_lazy or footprint(*site.arguments[self._index]).is_inert):
            raise RefusedError(f"The argument in {site.label} has an effect or may fail.")

    def drafts(self) -> Iterator[Change]:
        header, index = self.analysis.module.header, self._index
        assert header
        yield self.with_callers(
            item_removal(self.source, header.parameters, index),
            lambda site, _: item_removal(site.source, site.items, index),
            lambda types: types.pop(index),
        )
