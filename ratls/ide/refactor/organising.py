"""The action that gathers and sorts a file's `use` statements."""

from dataclasses import dataclass, field

from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit, apply_edits
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import USE_FOLDERS, Token
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import (
    comments_in,
    deletion,
    doc_tags,
    has_doc_before,
    keeps_doc_tags,
    shares_repl_scope,
    token_after,
    with_semicolon,
)
from ratls.check.rules.unused_use import unused_uses
from ratls.ide.core.change import RefusedError, rewriting


@dataclass
class _Entry:
    """A `use` as it will be written: the comment lines `above` it, and the comments `beside` it."""

    code: str
    above: list[str] = field(default_factory=list)
    beside: list[str] = field(default_factory=list)

    @property
    def lines(self) -> list[str]:
        return [*self.above, "  ".join([self.code, *self.beside])]


def organise_uses(analysis: Analysis) -> list[Edit]:
    """Edits that gather the `use` statements where the first is, sorted and without repeats.

    Comments move with their statement. An unused one is dropped, unless it has a comment.
    Raises RefusedError.
    """
    source, tree = analysis.source, analysis.tree
    spans = _spans_with_comments(analysis)
    if not spans:
        return []
    is_faulty = any(span.touches(e.span.start) for e in tree.errors for span in spans.values())
    if is_faulty or not tree.has_balanced_braces:
        raise RefusedError("Mend the syntax errors first.")
    lines = [line for entry in _entries(analysis, spans) for line in entry.lines]
    first, *others = spans.values()
    edits = [deletion(source, span) for span in (others if lines else spans.values())]
    if lines:
        if lines[0].startswith("#") and _comments_above(analysis, first.start):
            lines.insert(0, "")  # or it would become part of the doc comment
        if source.text[first.end : first.end + 1] not in ("", "\r", "\n"):
            lines.append("")
        edits.append(Edit(first.start, first.end, source.newline.join(lines)))
    if not keeps_doc_tags(analysis.module, edits):
        raise RefusedError("A comment with an `@` tag would become the file's doc comment.")
    return rewriting(source, apply_edits(source.text, edits))


def _entries(analysis: Analysis, spans: dict[t.Use, Span]) -> list[_Entry]:
    """The statements to keep, in order. A duplicate's comments go to the first."""
    unused = set() if shares_repl_scope(analysis.source) else {*unused_uses(analysis).values()}
    entries: dict[tuple[int, str, str], _Entry] = {}
    for use, span in spans.items():
        assert use.folder
        assert use.name
        comments = comments_in(analysis.tree, span)
        if comments or use not in unused:
            folder, name = use.folder.kind, use.name.name
            alias = f" as {use.alias.name}" if use.alias else ""
            key = (USE_FOLDERS.index(folder), name, alias)
            entry = entries.setdefault(key, _Entry(f"use {folder} {name}{alias};"))
            for comment in comments:
                (entry.above if comment.start < use.start else entry.beside).append(comment.text)
    return [entries[key] for key in sorted(entries)]


def _spans_with_comments(analysis: Analysis) -> dict[t.Use, Span]:
    """Each top-level `use`, from the comments above it to the next statement or its line's end."""
    source, tree = analysis.source, analysis.tree
    uses = [node for node in tree.statements if type(node) is t.Use]
    above = {use: _comments_above(analysis, use.start) for use in uses}
    if uses and _starts_with_doc(analysis, above):
        above[uses[0]] = []
    spans = {}
    for use in uses:
        end = with_semicolon(tree, use).end
        line_end = source.line_span(source.line_of(end)).end
        start = above[use][0].start if above[use] else use.start
        spans[use] = Span(start, min(line_end, token_after(tree, end).start))
    return spans


def _starts_with_doc(analysis: Analysis, above: dict[t.Use, list[Token]]) -> bool:
    """Whether the comments above the first `use` are about the whole file, and so must stay.

    A file's first comments count as such, except in a script where every `use` has a comment.
    """
    first, *others = above.values()
    tree, module = analysis.tree, analysis.module
    if not first or first[0].start > tree.tokens[0].start:
        return False
    if has_doc_before(module, first[0].start):
        return False
    is_plain = not (module.header or doc_tags(module) or first[0].text.startswith("#!"))
    return not (is_plain and others and all(others))


def _comments_above(analysis: Analysis, offset: int) -> list[Token]:
    """The unbroken run of comment lines just above the line that starts with `offset`."""
    source = analysis.source
    run: list[Token] = []
    line = source.line_of(offset)
    while line > 0 and source.starts_line(offset):
        line -= 1
        comments = comments_in(analysis.tree, source.line_span(line))
        if not comments or not source.starts_line(comments[0].start):
            break
        run.append(comments[0])
    return run[::-1]
