"""Where one entry ends and the next begins."""

from collections.abc import Iterator

from ratlang.library.module import Module
from ratlang.syntax.lexer import lex
from ratlang.syntax.source import Source, Span

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def is_command(text: str) -> bool:
    return text.lstrip().startswith(":") or text.strip() == "quit"


def still_open(text: str, before: str = "") -> str:
    """The closing brackets that an entry lacks after `text`, given those it lacked `before`.

    There are none if no further line could mend it, so that its error shows at once.
    """
    if not before and is_command(text):
        return ""
    lacking = list(before)
    for token in lex(text).tokens:
        if token.kind in _CLOSERS:
            lacking.append(_CLOSERS[token.kind])
        elif token.kind in _CLOSERS.values():
            if not lacking or lacking.pop() != token.kind:
                return ""
        elif token.kind == "error" and token.text.startswith("'"):
            return ""
    return "".join(lacking)


def text_of(entry: Module) -> str:
    return entry.source[entry.part] if entry.part else entry.source.text


def entries_in(source: Source) -> list[Module]:
    """A file or a pasted text: one script, unless it only makes sense as one entry a line."""
    whole = Module(source)
    if len(source.line_starts) == 1:
        return [whole]
    pieces = [Module(source, span) for span in _pieces(source)]
    if any(is_command(text_of(piece)) for piece in pieces):
        return pieces
    if whole.tree.errors and not any(piece.tree.errors for piece in pieces):
        return pieces
    return [whole]


def _pieces(source: Source) -> Iterator[Span]:
    start, lacking = 0, ""
    for number in range(len(source.line_starts)):
        line = source.line_span(number)
        start = start if lacking else line.start
        lacking = still_open(source[line], lacking)
        if not lacking or line.end == len(source.text):
            yield Span(start, line.end)
