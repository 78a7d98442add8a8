"""Hover: a description of the name, keyword or literal under the cursor."""

from bisect import bisect_right
from dataclasses import dataclass

from ratlang.runtime.show.display import WIDTH, full_form
from ratlang.runtime.show.readings import Reading
from ratlang.runtime.values import from_string
from ratlang.syntax import tree as t
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import Token
from ratls.analysis.analyzer import Analysis
from ratls.analysis.constants import small_number
from ratls.ide.core.markup import KEYWORDS, code_block, function_page, keyword_page
from ratls.ide.core.occurrences import Occurrence, occurrence_at, scope_at

_ROLES = {"parameter": "A parameter.", "each": "The element of an `each`."}


@dataclass
class Hover:
    """A description in Markdown, and the span that it is about."""

    span: Span
    markdown: str


def hover(analysis: Analysis, offset: int) -> Hover | None:
    """The description of what stands at `offset`, if there is anything to say."""
    tree = scope_at(analysis, offset).tree
    token = _token_at(tree, offset)
    if token and token.kind in (*KEYWORDS, "number", "text"):
        return Hover(token, _describe_token(token))
    found = occurrence_at(analysis, offset)
    if found and (markdown := _describe_name(found)):
        return Hover(found.span, markdown)
    if token and token.kind == "+":
        return Hover(
            token, f"{code_block('+a')}\n\nPrefix `+` gives its operand, and calls nothing."
        )
    return None


def _token_at(tree: t.Tree, offset: int) -> Token | None:
    """The token under the cursor, or else the one that ends there."""
    count = bisect_right(tree.tokens, offset, hi=len(tree.tokens) - 1, key=lambda each: each.start)
    token = tree.tokens[count - 1] if count else None
    return token if token and token.touches(offset) else None


def _describe_token(token: Token) -> str:
    if token.kind == "text":
        characters = from_string(token.text[1:-1])
        listed = Reading().line(characters, WIDTH)
        return f"{code_block(listed)}\n\nText of length {characters.size:,}."
    if token.kind != "number":
        return keyword_page(token.kind)
    value = small_number(t.Number(token.start, token.end, token.text))
    if value is None:
        return "A number with thousands of digits, which is too long to show here."
    shown = full_form(value)
    return f"The Int literal `{shown}`." if shown == token.text else code_block(shown)


def _describe_name(found: Occurrence) -> str | None:
    scope = found.scope
    if function := found.function:
        return function_page(function, scope.analyzer.summary(function, scope.project))
    definition = next(iter(found.definitions), None)
    if definition is None or found.state is None or definition.kind == "use":
        return None
    keyword = "" if definition.kind == "parameter" else f"{definition.kind} "
    line = f"{keyword}{found.name}: {scope.type_name(definition)}"
    statement = definition.statement
    if (
        definition.kind == "let"
        and isinstance(statement, t.Assignment)
        and len(found.definitions) == 1
    ):
        value = scope.constants.value(statement.value)
        line += "" if value is None else f" = {full_form(value)}"
    notes = [_ROLES.get(definition.kind, "")]
    if found.name == "args" and definition.kind == "parameter":
        notes = ["The further arguments."]
    if definition.lazy:
        notes.append("It is `lazy`, so it is evaluated at every read.")
    return f"{code_block(line)}\n\n{' '.join(notes).strip()}".rstrip()
