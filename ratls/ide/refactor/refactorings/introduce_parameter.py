"""Introduce a parameter.

Makes the selected constant a new last parameter. Every call passes the constant.

```rat-before
--- my/with_tax.rat
# @type (Rat) -> Rat
# @example with_tax(10) => 12
function (price);

price * «6/5»
```

```rat-after
--- my/with_tax.rat
# @type (Rat, Rat) -> Rat
# @example with_tax(10, 6/5) => 12
function (price, factor);

price * factor
```

If the constant is the value of a `let`, the parameter takes over that name.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Self

from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import LINE_BREAK, Span
from ratls.analysis.type_system import types as ty
from ratls.check.fixes.edits import comments_in, token_after
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.toolkit.callers import Site
from ratls.ide.refactor.toolkit.evaluation import footprint, refuse_regrouping
from ratls.ide.refactor.toolkit.inspection import refuse_inspected
from ratls.ide.refactor.toolkit.naming import Namer, suggested_name
from ratls.ide.refactor.toolkit.parameters import ParameterRefactoring, item_insertion
from ratls.ide.refactor.toolkit.places import Place
from ratls.ide.refactor.toolkit.selection import Selection
from ratls.ide.refactor.toolkit.type_lines import spelling
from ratls.ide.refactor.toolkit.writing import removal, substitution

_CONSTANT_PARTS = (t.Number, t.Text, t.ListLiteral, t.Parenthesized, t.Prefix, t.Infix)


class IntroduceParameter(ParameterRefactoring):
    title = "Introduce a parameter"

    def __init__(self, selection: Selection, place: Place) -> None:
        super().__init__(selection)
        self._place = place

    @classmethod
    def at(cls, selection: Selection) -> Iterator[Self]:
        place = selection.expression
        if not place and len(statements := selection.statements) == 1:
            node = statements[0].node
            is_let = type(node) is t.Assignment and node.keyword == "let"
            place = Place(node.children()[-1], statements[0]) if is_let else None
        is_constant = place and all(type(node) in _CONSTANT_PARTS for node in t.walk(place.node))
        if place and is_constant and selection.analysis.module.header:
            yield cls(selection, place)

    def check(self) -> None:
        analysis, node = self.analysis, self._place.node
        refuse_inspected(self.selection.project_code, analysis, self._place)
        refuse_regrouping(analysis, self._place)
        if not footprint(analysis, node).is_inert:
            raise RefusedError("Evaluating it may fail, so the callers cannot do that.")
        if comments_in(analysis.tree, Span(node.start, node.end - 1)):
            raise RefusedError("It holds a comment, which a call in an example cannot.")
        super().check()

    def check_call(self, site: Site) -> None:
        has_operator = any(isinstance(n, t.Infix | t.Prefix) for n in t.walk(self._place.node))
        if has_operator and site.scope and site.scope.project.replaced_operators:
            raise RefusedError(f"The call in {site.label} may have other operators.")

    @cached_property
    def _definition(self) -> t.Assignment | None:
        """The `let` that the constant is the value of, if a parameter can take its place."""
        analysis, node = self.analysis, self._place.holder
        if type(node) is not t.Assignment or node.keyword != "let" or not node.name:
            return None
        name, names = node.name.name, analysis.names
        is_only = sum(each.name == name for each in names.definitions) == 1
        is_first = all(read.start > node.end for read in names.reads if read.name == name)
        is_free = not any(name in t.names_in(each.tree) for each in analysis.examples)
        is_plain = node in analysis.tree.executable[:-1] and not names.reflects
        return (
            node
            if is_only and is_first and is_free and is_plain and not names.lookup(name)
            else None
        )

    def drafts(self) -> Iterator[Change]:
        analysis, node = self.analysis, self._place.node
        header, index = analysis.module.header, len(analysis.module.signature.named)
        assert header
        if self._definition and self._definition.name:
            name, edit = self._definition.name.name, removal(analysis, self._definition)
        else:
            self.new_name = name = Namer(analysis).variable(suggested_name(analysis, self._place))
            edit = substitution(self._place, name)
        constant = " ".join(line.strip(" \t") for line in LINE_BREAK.split(self.source[node]))

        def rewrite(site: Site, _: list[str]) -> list[Edit]:
            text = name if site.scope is analysis else site.written(constant)
            return [item_insertion(site.items, index, site.start, text, site.separator)]

        closer = token_after(analysis.tree, header.end - 1)
        edits = [item_insertion(header.parameters, index, closer.start, name), edit]
        kinds = ty.believed(analysis.inference.types.get(node, ty.both(ty.RAT)))
        for written in dict.fromkeys([spelling(kinds), spelling(kinds, is_flag=True), "Any"]):
            yield self.with_callers(edits, rewrite, partial(_insert, index, written))


def _insert(index: int, written: str, types: list[str]) -> None:
    types.insert(index, written)
