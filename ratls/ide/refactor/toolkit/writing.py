"""Edits that put code in a place, with the parentheses, braces and indentation that it needs."""

from collections.abc import Iterable, Sequence

from ratlang.project.module import Module
from ratlang.project.project import Project
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit, apply_edits
from ratlang.syntax.parser import parse
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tokens import COMPARISONS, PRECEDENCE
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import comments_in, deletion, indentation, with_semicolon
from ratls.check.fixes.token_boundaries import keep_tokens_apart
from ratls.ide.refactor.toolkit.evaluation import may_repeat
from ratls.ide.refactor.toolkit.places import Place

_PREFIX, _POWER, _PRIMARY = range(max(PRECEDENCE.values()) + 1, max(PRECEDENCE.values()) + 4)


def edited(source: Source, span: Span, edits: Iterable[Edit]) -> str:
    """The text of `span` after `edits`, which lie within it."""
    shifted = (Edit(each.start - span.start, each.end - span.start, each.text) for each in edits)
    return apply_edits(source[span], shifted)


def spaced(module: Module, edits: Iterable[Edit]) -> list[Edit]:
    """`edits`, joining no tokens. A `/` that needs a space on one side gets one on both."""
    text, apart = module.source.text, keep_tokens_apart(module, edits)
    after = {each.end + 1 for each in apart if each.text.endswith(" ")}
    before = {each.start - 1 for each in apart if each.text.startswith(" ")}
    missing = [at for at in after if text[at - 1 : at] == "/" and at - 1 not in before]
    missing += [at for at in before if text[at : at + 1] == "/" and at + 1 not in after]
    return [*apart, *(Edit(at, at, " ") for at in missing if " " not in text[at - 1 : at + 1])]


def substitution(place: Place, text: str) -> Edit:
    """The edit that replaces an expression with another, in parentheses only if it needs them."""
    while place.parent and _is_mere_grouping(place.parent, place.node):
        place = place.parent
    is_wrapped = _needs_parentheses(parse(text).statements[0], place)
    return Edit(place.node.start, place.node.end, f"({text})" if is_wrapped else text)


def _is_mere_grouping(place: Place, inner: t.Node) -> bool:
    """Whether this is parentheses that no grammar rule asks for, with no comment in them."""
    node, holder = place.node, place.holder
    is_test = type(holder) is t.Choice and node is holder.test
    tree = [*place.outwards()][-1].node
    assert type(tree) is t.Tree
    if type(node) is not t.Parenthesized or is_test:
        return False
    return len(comments_in(tree, Span(node.start, node.end - 1))) == len(comments_in(tree, inner))


def _needs_parentheses(new: t.Node, place: Place) -> bool:
    holder, level = place.holder, _level(new)
    if type(holder) is t.Call and place.node is holder.callee:
        return type(new) is not t.Name
    if type(holder) is t.Choice and holder.test:  # a sign would continue the test
        return level < _PRIMARY and place.node is holder.subject
    if isinstance(new, t.If | t.Choice):
        is_head = isinstance(holder, t.If | t.Choice | t.Each | t.Arm) and not place.is_statement
        return is_head or isinstance(holder, t.Infix | t.Prefix)
    if type(holder) is t.Prefix:
        assert place.parent
        return level <= _PREFIX or (_is_ratio(new) and _needs_parentheses(new, place.parent))
    if type(holder) is not t.Infix:
        return False
    before = [each.kind for each in holder.operators if each.end <= place.node.start]
    outer = _level(holder)
    if _is_ratio(new) and (outer == _POWER or before[-1:] == ["/"]):
        return True
    if outer == _POWER:
        return level < (_PREFIX if before else _PRIMARY)
    is_chained = bool(before) or holder.operators[0].kind in COMPARISONS
    is_associative = holder.operators[0].kind in ("&&", "||")
    return level < outer or (level == outer and is_chained and not is_associative)


def _level(node: t.Node) -> int:
    """How tightly the outermost operator binds."""
    if type(node) is t.Infix:
        return PRECEDENCE.get(node.operators[0].kind, _POWER)
    return _PREFIX if type(node) is t.Prefix else _PRIMARY


def _is_ratio(node: t.Node) -> bool:
    while type(node) is t.Prefix:
        node = node.operand
    return type(node) is t.Number and "/" in node.text


def without_parentheses(node: t.Node, tree: t.Tree) -> t.Node:
    """`node` without the parentheses around it, unless a comment would go with them."""
    while type(node) is t.Parenthesized and _is_mere_grouping(Place(node, Place(tree)), node.inner):
        node = node.inner
    return node


def separator(source: Source, statement: Span) -> str:
    """What goes between statements that are put where `statement` starts."""
    indent = indentation(source, statement.start)
    return f";\n{indent}" if source.position(statement.start)[1] == len(indent) else "; "


def insertion_before(source: Source, statement: Place, new: Sequence[str]) -> list[Edit]:
    """The edits that put the `new` statements before another. An arm's body gets braces."""
    start, end = statement.node.start, statement.node.end
    if not new:
        return []
    if type(statement.holder) is t.Arm:
        return [Edit(start, start, f"{{ {'; '.join(new)}; "), Edit(end, end, " }")]
    between = separator(source, statement.node)
    return [Edit(start, start, "".join(each + between for each in new))]


def new_variables(
    analysis: Analysis, statement: Place, values: dict[str, str], initial: str = "0"
) -> tuple[list[Edit], list[str]]:
    """The statements that give new names their `values` at `statement`, and the edits they need.

    A `let` fails when it runs again, so in a loop it is a `mutable` before that, and an `update`.
    """
    outer = [
        place.parent
        for place in statement.outwards()
        if place.parent and may_repeat(analysis, place.parent.node, place.node)
    ]
    keyword, declarations = "let", []
    if outer:
        declared = [f"mutable {name} = {initial}" for name in values]
        keyword = "update"
        declarations = insertion_before(analysis.source, outer[-1].statement, declared)
    return declarations, [f"{keyword} {name} = {value}" for name, value in values.items()]


def removal(analysis: Analysis, definition: t.Assignment) -> Edit:
    """The edit that removes a definition whose value has moved. The comments around that stay."""
    source, whole = analysis.source, with_semicolon(analysis.tree, definition)
    inside = comments_in(analysis.tree, Span(whole.start, whole.end - 1))
    if kept := [each.text for each in inside if not definition.value.covers(each)]:
        rest = source.text[whole.end : source.line_span(source.line_of(whole.end)).end]
        lines = [*kept, ""] if rest.strip() else kept
        return Edit(whole.start, whole.end, f"\n{indentation(source, whole.start)}".join(lines))
    return deletion(source, whole)


def use_for(project: Project, function: Module, name: str) -> str | None:
    """The statement that binds `name` to `function`: none for `auto`. None if no `use` can."""
    folder, own_name = project.place_of(function)
    if not folder or project.find(folder, own_name) is not function:
        return None
    if folder == "auto":
        return "" if name == own_name else None
    return f"use {folder} {own_name}{f' as {name}' * (name != own_name)};"
