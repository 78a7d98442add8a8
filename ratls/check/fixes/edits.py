"""Source edits that several fixes and features share."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from operator import attrgetter

from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit, apply_edits
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tokens import Token

_START = attrgetter("start")
_COMMENTS_THEN_CODE = re.compile(r"((?:[\s\ufeff]|#[^\r\n]*+)*+).*", re.DOTALL)


def token_after(tree: t.Tree, offset: int) -> Token:
    """The first token that starts at `offset` or later."""
    return tree.tokens[min(bisect_left(tree.tokens, offset, key=_START), len(tree.tokens) - 1)]


def comments_in(tree: t.Tree, span: Span) -> list[Token]:
    """The comments that start within `span`, or at its end."""
    first = bisect_left(tree.comments, span.start, key=_START)
    return tree.comments[first : bisect_right(tree.comments, span.end, key=_START)]


def with_semicolon(tree: t.Tree, statement: t.Node) -> Span:
    """The span of a statement, including the `;` after it if there is one."""
    after = token_after(tree, statement.end)
    return Span(statement.start, after.end if after.kind == ";" else statement.end)


def deletion(source: Source, span: Span) -> Edit:
    """Remove `span` with the spaces beside it, or its whole lines if nothing else is on them."""
    first, last = source.line_of(span.start), source.line_of(span.end)
    line_start, line_end = source.line_starts[first], source.line_span(last).end
    start, end = span.start, span.end
    while end < line_end and source.text[end] in " \t":
        end += 1
    while end == line_end and start > line_start and source.text[start - 1] in " \t":
        start -= 1
    if (start, end) == (line_start, line_end) and last + 1 < len(source.line_starts):
        end = source.line_starts[last + 1]
    return Edit(start, end, "")


def indentation(source: Source, offset: int) -> str:
    """The spaces and tabs that the line of `offset` starts with."""
    line = source[source.line_span(source.line_of(offset))]
    return line[: len(line) - len(line.lstrip(" \t"))]


def shares_repl_scope(source: Source) -> bool:
    """Whether this is a `.repl` file, whose names are there for the entries that follow it."""
    return source.path is not None and source.path.suffix == ".repl"


def keeps_doc_tags(module: Module, edits: Iterable[Edit]) -> bool:
    """Whether the doc comment has the same tags after `edits`.

    The doc comment is whichever block comes first, so an edit at the top can make another one it.
    Only the comments at the top are parsed.
    """
    texts = (module.source.text, apply_edits(module.source.text, edits))
    before, after = (
        Module(Source(_COMMENTS_THEN_CODE.sub(r"\1", each, count=1))) for each in texts
    )
    return doc_tags(before) == doc_tags(after)


def has_doc_before(module: Module, offset: int) -> bool:
    """Whether the doc comment starts before `offset`. It need not be the first comment."""
    start = Module(Source(module.source.text[:offset]))
    return not module.part and bool(start.doc.description or doc_tags(start))


def doc_tags(module: Module) -> list[str]:
    """The text of each tag in the doc comment, malformed ones included."""
    doc = module.doc
    spans = [doc.native, doc.declared, *doc.tests, *(problem.span for problem in doc.problems)]
    return [module.source[span] for span in spans if span]


def use_adder(module: Module) -> Callable[[str, str], Edit]:
    """A function from a folder and a name to the edit that adds their `use`.

    The new statement goes after the declarations that the file starts with.
    """
    source, tree = module.source, module.tree
    end = None
    for node in tree.statements:
        whole = with_semicolon(tree, node)
        if type(node) not in (t.Use, t.Header) or whole.end == node.end:
            break
        end = whole.end
    if end is None:
        at, before, after = _start_of_code(module), "", " " if module.part else source.newline
    else:
        line_end = source.line_span(source.line_of(end)).end
        shares_line = module.part or token_after(tree, end).start < line_end
        at, before, after = (end, " ", "") if shares_line else (line_end, source.newline, "")
    return lambda folder, name: Edit(at, at, f"{before}use {folder} {name};{after}")


def _start_of_code(module: Module) -> int:
    """The offset before the first statement and the comments on it, but after the doc comment."""
    source, first = module.source, module.tree.tokens[0].start
    above = comments_in(module.tree, Span(0, first))
    start = first
    while above and source.line_of(above[-1].start) == source.line_of(start) - 1:
        start = above.pop().start
    return start if has_doc_before(module, start) else first
