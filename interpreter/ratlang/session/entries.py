"""Splits the REPL's input into entries. An entry is one command, or code that runs as a unit."""

import re
from collections.abc import Iterator

from ratlang.project.module import Module
from ratlang.syntax.lexer import lex
from ratlang.syntax.source import Source, Span

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BEFORE_CODE = re.compile(r"\s*(:profile|:plot|:define)\s+(?=\S)")


def is_command(text: str) -> bool:
    """Whether an entry is a command, such as `:help`, and not code."""
    return text.lstrip().startswith(":") or text.strip() == "quit"


def missing_brackets(text: str, before: str = "") -> str:
    """The closing brackets that an entry still needs after `text`, given those it needed `before`.

    The result is empty if no further line could make the entry valid, so its error shows at once.
    """
    if not before and (command := _BEFORE_CODE.match(text)):
        text = text[command.end() :]
    if not before and is_command(text):
        return ""
    missing = list(before)
    for token in lex(text).tokens:
        if token.kind in _CLOSERS:
            missing.append(_CLOSERS[token.kind])
        elif token.kind in _CLOSERS.values():
            if not missing or missing.pop() != token.kind:
                return ""
        elif token.kind == "error" and token.text.startswith("'"):
            return ""
    return "".join(missing)


def text_of(entry: Module) -> str:
    """An entry's own text, which may be a part of a longer source."""
    return entry.source[entry.part] if entry.part else entry.source.text


def split_command(entry: Module) -> tuple[str, Module]:
    """The command and the code of an entry such as `:plot CODE`. Any other has no command."""
    whole = entry.part or Span(0, len(entry.source.text))
    found = _BEFORE_CODE.match(entry.source.text, whole.start, whole.end)
    return (found[1], Module(entry.source, Span(found.end(), whole.end))) if found else ("", entry)


def entries_in(source: Source) -> list[Module]:
    """The entries of a file or a pasted text.

    It is one script, unless it holds a command, or parses only when each line is an entry.
    """
    whole = Module(source)
    if len(source.line_starts) == 1:
        return [whole]
    pieces = [Module(source, span) for span in _logical_lines(source)]
    if any(is_command(text_of(piece)) for piece in pieces):
        return pieces
    if whole.tree.errors and not any(piece.tree.errors for piece in pieces):
        return pieces
    return [whole]


def _logical_lines(source: Source) -> Iterator[Span]:
    """The logical lines: a line with an open bracket continues on the next."""
    start, missing = 0, ""
    for number in range(len(source.line_starts)):
        line = source.line_span(number)
        start = start if missing else line.start
        missing = missing_brackets(source[line], missing)
        if not missing or line.end == len(source.text):
            yield Span(start, line.end)
