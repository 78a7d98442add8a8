"""Code as HTML: in colour, and with each name a link to what it stands for."""

import re
from bisect import bisect_left
from collections.abc import Callable
from html import escape

from markupsafe import Markup

from ratlang.project.module import Module
from ratlang.syntax.source import LINE_BREAK, Span
from ratlang.syntax.tokens import KEYWORDS, Token
from ratls.analysis.analyzer import Analysis
from ratls.ide.core.occurrences import Occurrence, occurrences

# The CSS class of each kind of token that has a colour.
_CLASSES = {
    **dict.fromkeys(KEYWORDS, "keyword"),
    **dict.fromkeys(("number", "inf", "nan"), "number"),
    "text": "text",
    "comment": "comment",
}


class Listing:
    """The code of one file. `address_of` gives the address of a function's page, if it has one.

    With `has_line_anchors`, a variable links to the line that defines it, as `#L12`.
    """

    def __init__(
        self,
        analysis: Analysis,
        address_of: Callable[[Module], str | None],
        *,
        has_line_anchors: bool = True,
    ) -> None:
        self._analysis = analysis
        self._source = analysis.source
        self._address_of = address_of
        self._has_line_anchors = has_line_anchors
        self._mentions = {each.span.start: each for each in occurrences(analysis)}

    def lines(self) -> list[Markup]:
        """Each line of the file."""
        tree, text = self._analysis.tree, self._source.text
        tokens = sorted([*tree.tokens, *tree.comments], key=_start)
        html = self._html(Span(0, len(text.rstrip())), tokens)
        return [*map(Markup, LINE_BREAK.split(html))]

    def tests(self, spans: list[Span]) -> list[Markup]:
        """The HTML of the `@example` or `@property` code at each of `spans`."""
        tokens = [token for script in self._analysis.examples for token in script.tree.tokens]
        return [Markup(self._html(span, tokens)) for span in spans]

    def _html(self, span: Span, tokens: list[Token]) -> str:
        text, done = self._source.text, span.start
        parts: list[str] = []
        first, end = (bisect_left(tokens, at, key=_start) for at in (span.start, span.end))
        for token in tokens[first:end]:
            if token.start >= done and (tags := self._tags(token)):
                code = escape(text[token.start : min(token.end, span.end)])
                # Each line needs its own tags, and a mistaken `/* */` comment can span several.
                code = f"{tags[1]}\n{tags[0]}".join(LINE_BREAK.split(code))
                parts += escape(text[done : token.start]), tags[0], code, tags[1]
                done = token.end
        return "".join(parts) + escape(text[done : span.end])

    def _tags(self, token: Token) -> tuple[str, str] | None:
        """The HTML that goes before and after a token."""
        if style := _CLASSES.get(token.kind):
            return f'<span class="{style}">', "</span>"
        mention = self._mentions.get(token.start)
        if mention is None or token.kind == "end":
            return None
        if function := mention.function:
            if mention.role == "operator" and function.bundled:
                return None
            style, address = "function", self._address_of(function)
        else:
            style, address = "variable", self._line_address(mention)
        return (f'<a class="{style}" href="{address}">', "</a>") if address else None

    def _line_address(self, variable: Occurrence) -> str | None:
        definitions = variable.definitions if self._has_line_anchors else []
        place = definitions[0].place if definitions else None
        return f"#L{self._source.line_of(place.start) + 1}" if place else None


def type_html(spelling: str) -> Markup:
    """A type, with its words in colour. HTML entities such as `&gt;` are left as they are."""
    return Markup(
        re.sub(r"(?<!&)\b[A-Za-z]+", r'<span class="type">\g<0></span>', escape(spelling))
    )


def _start(token: Token) -> int:
    return token.start
