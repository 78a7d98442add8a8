"""Doc comments: the comment block at the top of a file, and its tags."""

import re

from ratlang.base.record import Record
from ratlang.project.type_notation import (
    TYPE_NAMES,
    FixedListType,
    FunctionType,
    ListType,
    NamedType,
    parse_type,
)
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.lexer import lex
from ratlang.syntax.source import LINE_BREAK, Span
from ratlang.syntax.tokens import Token
from ratlang.syntax.tree import Tree

_TAG = re.compile(r"#+[ \t]*(@\w+)[ \t]*(.*[^ \t]|)[ \t]*")
# Text and the comparisons are matched only so that a mark inside them is passed over.
_EXAMPLE_MARK = r"'[^']*'?|[=<>]=|=>|[{}#]"
_OPERAND_ENDS = ("name", "number", "text", "inf", "nan", ")", "]", "}")
_NOT_DOCUMENTATION = r"#!|#\s*ratls:"


class DeclaredType(Span):
    """A `@type` line. Each type has its usual spelling, which `parse_type` takes.

    With `variadic`, the last parameter type is that of further arguments.
    """

    parameters: tuple[str, ...]
    variadic: bool
    result: str

    def __str__(self) -> str:
        return f"({', '.join(self.parameters)}{'...' * self.variadic}) -> {self.result}"

    def of_argument(self, index: int) -> str:
        """The type of the argument at `index`, counted from 0."""
        if index < len(self.parameters):
            return self.parameters[index]
        return self.parameters[-1] if self.variadic and self.parameters else "Any"


class Example(Span):
    """The code of an `@example` line: both sides of its `=>`, and what follows `within`."""

    actual: Span
    expected: Span
    tolerance: Span | None

    @property
    def scripts(self) -> list[Span]:
        """Its parts that are rat code, each of which runs by itself."""
        return [self.actual, self.expected, *([self.tolerance] if self.tolerance else [])]


class Property(Span):
    """The code of a `@property` line, which must give 1 for all arguments."""


class Doc(Record):
    """A doc comment. `description` is Markdown, and `problems` lists the unreadable tags."""

    description: str
    declared: DeclaredType | None
    examples: list[Example]
    properties: list[Property]
    native: Span | None
    problems: list[Diagnostic]

    @property
    def tests(self) -> list[Example | Property]:
        """The examples and the properties, in the order of their lines."""
        return sorted([*self.examples, *self.properties], key=lambda test: test.start)

    @property
    def summary(self) -> str:
        """The first paragraph, on one line."""
        return " ".join(self.description.partition("\n\n")[0].split())


def read_doc(text: str, tree: Tree) -> Doc:
    """The doc comment of a parsed file. A file that has none gets an empty one."""
    doc = Doc("", None, [], [], None, [])
    lines = []
    for comment in top_block(text, tree):
        if tagged := _TAG.fullmatch(text, comment.start, comment.end):
            _read_tag(doc, text, Span(*tagged.span(1)), Span(*tagged.span(2)))
        else:
            lines.append(comment.text.lstrip("#").removeprefix(" ").rstrip())
    doc.description = "\n".join(lines).strip("\n")
    return doc


def split_type(spelling: str) -> tuple[int, str]:
    """How many `List[...]` stand around a type, and the name of its kind: (1, "Int")."""
    depth, term = 0, parse_type(spelling)
    while isinstance(term, ListType):
        depth, term = depth + 1, term.element
    if isinstance(term, NamedType):
        return depth, term.name
    return depth, "List" if isinstance(term, FixedListType) else "Function"


def top_block(text: str, tree: Tree) -> list[Token]:
    """The comments before the first token, up to the first blank line."""
    block: list[Token] = []
    end = 0
    for comment in tree.comments:
        if comment.start > tree.tokens[0].start:
            break
        if block and len(LINE_BREAK.findall(text, end, comment.start)) > 1:
            break
        end = comment.end
        if not re.match(_NOT_DOCUMENTATION, comment.text):
            block.append(comment)
    return block


def _read_tag(doc: Doc, text: str, tag: Span, body: Span) -> None:
    """Add what one tag's line says to `doc`."""

    def complain(message: str, hint: str) -> None:
        span = Span(tag.start, body.end)
        doc.problems.append(Diagnostic("doc-comment", span, message, hint, severity="warning"))

    match text[tag.start : tag.end]:
        case "@native":
            doc.native = tag
        case "@type" if doc.declared:
            complain("A second `@type`", "A function has one type. Remove one of the lines.")
        case "@type":
            doc.declared = _read_type(text, body)
            if doc.declared is None:
                names = ", ".join(TYPE_NAMES)
                hint = (
                    f"Write it like `(Rat, Text...) -> List[Int]`, from: {names}."
                    " A pair is like `list[Int, Text]`, and a Function like `(Rat) -> Rat`."
                )
                complain("This `@type` cannot be read", hint)
        case "@example":
            example = _read_example(text, body)
            if example is None:
                complain("This `@example` needs code on both sides of `=>`", "Write `f(2) => 4`.")
            elif example.tolerance and example.tolerance.start == example.tolerance.end:
                hint = "Write `f(2) => 1.41 within 0.01`."
                complain("This `@example` needs a tolerance after `within`", hint)
            else:
                doc.examples.append(example)
        case "@property":
            if code := _stripped(text, body.start, _code_end(text, body)):
                doc.properties.append(Property(code.start, code.end))
            else:
                complain("This `@property` needs code", "Write a law, such as `f(-x) == f(x)`.")
        case other:
            hint = "The tags are `@type`, `@example`, `@property` and `@native`."
            complain(f"Unknown tag `{other}`", hint)


def _read_type(text: str, span: Span) -> DeclaredType | None:
    try:
        term = parse_type(text[span.start : span.end])
    except ValueError:
        return None
    if not isinstance(term, FunctionType):
        return None
    parameters = tuple(map(str, term.parameters))
    return DeclaredType(span.start, span.end, parameters, term.variadic, str(term.result))


def _read_example(text: str, span: Span) -> Example | None:
    """Split an example at its first `=>` outside braces, since an arm has one too."""
    depth, end = 0, _code_end(text, span)
    for mark in re.compile(_EXAMPLE_MARK).finditer(text, span.start, end):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if mark[0] == "=>" and depth <= 0:
            actual, right = (
                _stripped(text, span.start, mark.start()),
                _stripped(text, mark.end(), end),
            )
            if not (actual and right):
                return None
            return Example(span.start, right.end, actual, *_split_at_within(text, right))
    return None


def _split_at_within(text: str, span: Span) -> tuple[Span, Span | None]:
    """The expected value and the tolerance. `within` is a name, except after an operand."""
    if "within" in text[span.start : span.end]:
        tokens = lex(text, span.start, span.end).tokens
        for before, word, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
            if word.text == "within" and before.kind in _OPERAND_ENDS:
                return Span(span.start, before.end), Span(after.start, span.end)
    return span, None


def _code_end(text: str, span: Span) -> int:
    """Where the code in a tag's line ends, which is at its comment if it has one."""
    marks = re.compile(_EXAMPLE_MARK).finditer(text, span.start, span.end)
    return next((mark.start() for mark in marks if mark[0] == "#"), span.end)


def _stripped(text: str, start: int, end: int) -> Span | None:
    """The span without the blanks at its ends, if anything is left."""
    code = text[start:end].lstrip(" \t")
    start = end - len(code)
    return Span(start, start + len(code.rstrip(" \t"))) if code else None
