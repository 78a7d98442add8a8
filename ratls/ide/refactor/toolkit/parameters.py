"""What the refactorings of parameters share: edits of a list, and of the header and the `@type`."""

import re
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import cached_property

from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.lexer import lex
from ratlang.syntax.source import Source, Span
from ratls.analysis.summary import declared_type
from ratls.check.fixes.edits import deletion
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.toolkit.callers import Callers, Rewrite, Site
from ratls.ide.refactor.toolkit.inspection import refuse_listed_names
from ratls.ide.refactor.toolkit.refactoring import Refactoring
from ratls.ide.refactor.toolkit.selection import Selection

_COMMA = re.compile(r"[ \t]*(,)")
_LINE_END = re.compile(r"(?:[ \t]*,)?([ \t]*(?:#[^\r\n]*)?)(?=[\r\n])")


class ParameterRefactoring(Refactoring):
    """A change of the parameters of the file's function, which its callers follow."""

    kind = "refactor.rewrite.parameter"

    @cached_property
    def callers(self) -> Callers:
        return Callers(self.selection.workspace, self.analysis.module)

    def check(self) -> None:
        refuse_listed_names(self.analysis, "variables")
        module = self.analysis.module
        if module.doc.declared and not declared_type(module):
            raise RefusedError("The `@type` does not fit the parameters.")
        for site in self.callers.sites:
            self.check_call(site)

    def check_call(self, site: Site) -> None:
        """Raise RefusedError if this call cannot follow."""

    def with_callers(
        self, edits: list[Edit], rewrite: Rewrite, retype: Callable[[list[str]], object]
    ) -> Change:
        """`edits` of this file, with those of the calls. `retype` changes the list of types."""
        change = Change(self.callers.edits(rewrite))
        if declared := copy(declared_type(self.analysis.module)):
            types = [*declared.parameters]
            retype(types)
            declared.parameters = tuple(types)
            edits = [*edits, Edit(declared.start, declared.end, str(declared))]
        change.edits[self.source] = [*edits, *change.edits.get(self.source, ())]
        return change


def selected_parameter(selection: Selection) -> Iterator[tuple[int, str]]:
    """The index and the name of the parameter at the cursor, if there is one."""
    signature = selection.analysis.module.signature
    for place in selection.place.outwards() if selection.place else ():
        if type(node := place.node) is t.Parameter and node.name and node in signature.named:
            yield signature.named.index(node), node.name.name


def item_removal(source: Source, items: Sequence[Span], index: int) -> list[Edit]:
    """The edits that take an item and its separator out of a list. Comments stay."""
    item = items[index]
    comma = _comma_after(source, item)
    if index + 1 < len(items):
        whole = Span(item.start, items[index + 1].start)
    elif index:
        whole = Span(items[index - 1].end, item.end)
    else:
        whole = Span(item.start, (comma or item).end)
    comments = lex(source.text, whole.start, whole.end).comments
    if all(map(item.covers, comments)):
        return [Edit(whole.start, whole.end, "")]
    if comma:
        return [deletion(source, Span(item.start, comma.end))]
    comma = _comma_after(source, items[index - 1])
    return [deletion(source, item), *([Edit(comma.start, comma.end, "")] if comma else [])]


def item_insertion(
    items: Sequence[Span], index: int, start: int, text: str, separator: str = ", "
) -> Edit:
    """The edit that adds an item to a list, which has its first at `start` if it is empty."""
    if index:
        return Edit(items[index - 1].end, items[index - 1].end, separator + text)
    if items:
        return Edit(items[0].start, items[0].start, text + separator)
    return Edit(start, start, " " * separator.isspace() + text)


def item_swap(source: Source, items: Sequence[Span], texts: Sequence[str], at: int) -> list[Edit]:
    """The edits that swap the item `at` with the next, and the comments that end their lines."""
    first, second = items[at : at + 2]
    edits = [Edit(first.start, first.end, texts[at + 1]), Edit(second.start, second.end, texts[at])]
    one, other = (_comment_after(source, each) for each in (first, second))
    if one and other:
        edits += [
            Edit(one.start, one.end, source[other]),
            Edit(other.start, other.end, source[one]),
        ]
    return edits


def _comma_after(source: Source, item: Span) -> Span | None:
    found = _COMMA.match(source.text, item.end)
    return Span(*found.span(1)) if found else None


def _comment_after(source: Source, item: Span) -> Span | None:
    """The comment, which may be empty, that is all that follows an item and its comma on a line."""
    found = _LINE_END.match(source.text, item.end)
    return Span(*found.span(1)) if found else None
