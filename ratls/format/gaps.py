"""The gaps between tokens, and the comments and blank lines in them that formatting keeps.

`,` and `;` do not count as tokens here: the formatter writes its own, always before any comment.
"""

import re
from dataclasses import dataclass, replace

from ratlang.syntax.source import LINE_BREAK
from ratlang.syntax.tokens import Token
from ratlang.syntax.tree import Tree

_BLANK_LINE = re.compile(r"(?>\r\n?|\n)[ \t]*[\r\n]")
_SUPPRESSION = re.compile(r"#\s*ratls:\s*ignore")


@dataclass(slots=True, frozen=True)
class Gap:
    """The comments and blank lines between a token and the one before it.

    A line must end at a gap that `ends_line`, and must not end at one that is `pinned`. These keep
    a line with a `# ratls: ignore` comment intact, so that the comment applies to the same code.
    """

    trailing: str = ""  # the comment after the previous token, on its line
    lines: tuple[str, ...] = ()  # comments on lines of their own, and "" for a blank line
    ends_line: bool = False
    pinned: bool = False
    starts_rows: bool = False  # a line break between `[` and `list`: put each row on its own line


_PLAIN = Gap()


def find_gaps(text: str, tree: Tree) -> list[Gap]:
    """The gap before each token. The last token is the end of the file."""
    tokens = [token for token in tree.tokens if token.kind not in (",", ";")]
    comments = tree.comments[::-1]
    gaps: list[Gap] = []
    start = 0
    for token in tokens:
        inside = []
        while comments and comments[-1].start < token.start:
            inside.append(comments.pop())
        gap = _read_gap(text, start, token.start, inside)
        if token.kind == "list" and text[start - 1 : start] == "[":
            gap = replace(gap, starts_rows=bool(LINE_BREAK.search(text, start, token.start)))
        if _SUPPRESSION.search(gap.trailing):
            _pin_last_line(gaps, tokens, text)
        gaps.append(gap)
        start = token.end
    return gaps


def _read_gap(text: str, start: int, end: int, comments: list[Token]) -> Gap:
    is_top = start == 0
    trailing = ""
    lines = []
    for comment in comments:
        words = comment.text.rstrip(" \t")
        if is_top and words.strip("#") and comment.text.startswith(f"{words}  "):
            words += "  "  # in the Markdown of a doc comment, these end a line
        if is_top or LINE_BREAK.search(text, start, comment.start):
            lines += ["", words] if _BLANK_LINE.search(text, start, comment.start) else [words]
        else:
            trailing = words
        start = comment.end
    if _BLANK_LINE.search(text, start, end):
        lines.append("")
    return Gap(trailing, tuple(lines), bool(comments)) if comments or lines else _PLAIN


def _pin_last_line(gaps: list[Gap], tokens: list[Token], text: str) -> None:
    """Keep the tokens of the line that was read last together, on a line of their own."""
    index = len(gaps) - 1
    while index and not LINE_BREAK.search(text, tokens[index - 1].end, tokens[index].start):
        gaps[index] = Gap(pinned=True)
        index -= 1
    gaps[index] = replace(gaps[index], ends_line=True)
