"""Turn nested `if`s into `when`.

Makes one `when` of an `if` that has another as the whole of a branch.

```rat-before
function (n);

«if» n < 0 { 'negative' } else { if n == 0 { 'zero' } else { 'positive' } }
```

```rat-after
function (n);

when {
    n < 0 => 'negative';
    n == 0 => 'zero'
} else {
    'positive'
}
```

Where the inner `if` is in the first branch, the condition is negated.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import LINE_BREAK, Source, Span
from ratls.check.fixes.edits import comments_in, indentation
from ratls.format import format_module
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.refactor.toolkit.inspection import refuse_inspected
from ratls.ide.refactor.toolkit.places import Place
from ratls.ide.refactor.toolkit.refactoring import Refactoring
from ratls.ide.refactor.toolkit.selection import Selection
from ratls.ide.refactor.toolkit.writing import edited, without_parentheses

# All values are ordered, `nan` too, so each comparison has an exact opposite.
_OPPOSITES = {"==": "<>", "<>": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


class _Arm(NamedTuple):
    condition: t.Expression
    is_negated: bool
    body: t.Block


class NestedIfsToWhen(Refactoring):
    kind = "refactor.rewrite.when"
    title = "Turn the nested `if`s into `when`"

    def __init__(self, selection: Selection, place: Place, outermost: t.If) -> None:
        super().__init__(selection)
        self._place = place
        self._arms: list[_Arm] = []
        node = outermost
        while inner := _inner_if(node):
            is_negated = node.then.covers(inner)
            body = node.otherwise if is_negated and node.otherwise else node.then
            self._arms.append(_Arm(node.condition, is_negated, body))
            node = inner
        self._arms.append(_Arm(node.condition, False, node.then))
        self._otherwise = node.otherwise

    @classmethod
    def at(cls, selection: Selection) -> Iterator[Self]:
        start = selection.statements[0] if len(selection.statements) == 1 else None
        if selection.is_cursor or not start:
            start = selection.place
        if start and type(start.node) is t.Assignment:
            start = Place(start.node.value, start)
        found: tuple[Place, t.If] | None = None
        for place in start.outwards() if start else ():
            if type(node := place.node) is t.If and (inner := _inner_if(node)):
                if found and inner is not found[1]:
                    break
                found = place, node
        if found:
            yield cls(selection, *found)

    def check(self) -> None:
        refuse_inspected(self.selection.project_code, self.analysis, self._place)
        if self.analysis.project.replaced_operators and any(a.is_negated for a in self._arms):
            raise RefusedError("A condition cannot be negated, since operators are replaced.")

    def drafts(self) -> Iterator[Change]:
        source, tree, whole = self.source, self.analysis.tree, self._place.node
        kept = [part for arm in self._arms for part in (arm.condition, arm.body)]
        kept += [self._otherwise] if self._otherwise else []
        inside = comments_in(tree, Span(whole.start, whole.end - 1))
        loose = [each for each in inside if not any(part.covers(each) for part in kept)]
        lines = []
        for arm in self._arms:
            while loose and loose[0].start < arm.condition.end:
                lines.append(f"\n{loose.pop(0).text}\n")
            lines.append(f"{self._guard(arm)} => {self._body(arm.body)};")
        lines += [f"\n{each.text}\n" for each in loose]
        arms = "".join(lines).replace("\n\n#", "\n#") if inside else " ".join(lines)
        opener = "\n" * (source.line_of(whole.start) < source.line_of(whole.end))
        text = f"when {{{opener}{arms.lstrip()} }}"
        text += f" else {source[self._otherwise]}" if self._otherwise else ""
        indent = indentation(source, whole.start)
        width = self.selection.workspace.config(self.selection.key).line_width - len(indent)
        text = format_module(Module(Source(text)), width).rstrip()
        text = "\n".join(line and indent + line for line in LINE_BREAK.split(text)).lstrip()
        yield Change({source: [Edit(whole.start, whole.end, text)]})

    def _guard(self, arm: _Arm) -> str:
        source, node = self.source, without_parentheses(arm.condition, self.analysis.tree)
        if not arm.is_negated:
            return source[arm.condition if type(node) is t.Number else node]
        if type(node) is not t.Infix:
            return f"!{source[node]}"
        operator = node.operators[0]
        if operator.kind not in _OPPOSITES:
            return f"!({source[node]})"
        return edited(source, node, [Edit(operator.start, operator.end, _OPPOSITES[operator.kind])])

    def _body(self, block: t.Block) -> str:
        """A block as an arm's body. One statement needs no braces."""
        has_comment = comments_in(self.analysis.tree, Span(block.start, block.end - 1))
        is_plain = len(block.statements) == 1 and not has_comment
        return self.source[block.statements[0] if is_plain else block]


def _inner_if(node: t.If) -> t.If | None:
    """The `if` that is the whole of one of the two branches of `node`."""
    for branch in (node.otherwise, node.then) if node.otherwise else ():
        if len(branch.statements) == 1 and type(inner := branch.statements[0]) is t.If:
            return inner
    return None
