"""Completion: the names, keywords and snippets that may be typed at the cursor."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from ratlang.names.bindings import Definition
from ratlang.project.type_notation import TYPE_NAMES
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import USE_FOLDERS, Token
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import use_adder
from ratls.check.rules import RULES
from ratls.ide.completion.signatures import active_call
from ratls.ide.core.occurrences import scope_at
from ratls.ide.core.symbols import is_name, letters_in_order

_EXPRESSIONS = {
    "if": "if ${1:condition} {\n\t$0\n}",
    "when": "when {\n\t${1:guard} => $0\n}",
    "case": "case ${1:value} {\n\t${2:guard} => $0\n}",
    "switch": "switch ${1:<} ${2:value} {\n\t${3:guard} => $0\n}",
    "list": "list[$0]",
    "inf": "",
    "nan": "",
}
_STATEMENTS = {
    "let": "let ${1:name} = $0",
    "mutable": "mutable ${1:name} = $0",
    "update": "update ${1:name} = $0",
    "each": "each ${1:item} in ${2:items} {\n\t$0\n}",
    "loop": "loop {\n\t$0\n}",
    "return": "",
}
_MOST_NEEDING_USE = 200  # how many functions are offered that are not in scope yet
_LONGEST_WORD = 200
_TOKENS_OF_CONTEXT = 3
_OPERAND_ENDS = ("name", "number", "text", "inf", "nan", ")", "]", "}", "error")


class Rank(IntEnum):
    """The order of the choices, from first to last."""

    VARIABLE = 0
    IN_SCOPE = 1
    KEYWORD = 2
    DISTANT = 3  # an operator's function, or one that needs a `use`


@dataclass
class Completion:
    """One thing that could be typed at the cursor.

    `function` is the folder and name of a function's file, which is read only when needed.
    `also` is a further edit to make, which adds a `use`.
    """

    label: str
    kind: Literal["keyword", "folder", "variable", "constant", "function", "word"]
    rank: Rank = Rank.IN_SCOPE
    detail: str = ""
    snippet: str = ""
    function: tuple[str, str] | None = None
    also: Edit | None = None


def complete(analysis: Analysis, offset: int) -> tuple[Span, list[Completion]]:
    """The part of a word that has been typed, and what could stand there."""
    source, scope = analysis.source, scope_at(analysis, offset)
    line = source.text[source.line_starts[source.line_of(offset)] : offset]
    comment = next((c for c in scope.tree.comments if c.start < offset <= c.end), None)
    if comment:
        typed = _last_word(line, r"[\w-]*@?")
        return Span(offset - len(typed), offset), _in_comment(
            source.text[comment.start : offset - len(typed)], typed
        )
    word = Span(offset - len(_last_word(line, r"[\w?]*")), offset)
    tokens = scope.tree.tokens
    count = bisect_right(tokens, word.start, hi=len(tokens) - 1, key=lambda token: token.end)
    here = tokens[count]
    if here.kind in ("text", "number", "error") and here.start < offset:
        return _keys(scope, here, offset, tokens[count - 1]) or (word, [])
    return word, list(_in_code(scope, word, tokens[max(count - _TOKENS_OF_CONTEXT, 0) : count]))


def _keys(
    scope: Analysis, text: Token, offset: int, before: Token
) -> tuple[Span, list[Completion]] | None:
    """The known keys, if `offset` is in a Text that is the key in a call such as `lookup`."""
    call = before.kind == "," and text.text.startswith("'") and active_call(scope, text.start)
    if not (call and call.function.traits.keyed and call.parameter == 1):
        return None
    written = (key for analysis in scope.reached() for key in analysis.keys.written)
    keys = dict.fromkeys(key.value for key in written if key.value and not key.covers(text))
    return Span(text.start + 1, offset), [Completion(key, "word") for key in keys]


def narrowed(choices: list[Completion], typed: str) -> list[Completion]:
    """`choices`, cut down if too many need a `use`: of those, the closest to `typed` stay."""
    needing_use = [choice for choice in choices if choice.also]
    if len(needing_use) <= _MOST_NEEDING_USE:
        return choices
    pattern = letters_in_order(typed)
    close = [choice for choice in needing_use if pattern.match(choice.label)]
    close.sort(key=lambda choice: (not choice.label.startswith(typed), len(choice.label)))
    return [choice for choice in choices if not choice.also] + close[:_MOST_NEEDING_USE]


def _last_word(line: str, reversed_pattern: str) -> str:
    """The end of `line` that matches a pattern which is written backwards."""
    found = re.match(reversed_pattern, line[:-_LONGEST_WORD:-1])
    return found[0][::-1] if found else ""


def _in_comment(before: str, typed: str) -> list[Completion]:
    """The choices in a comment: rule names, type names or doc tags."""
    words: Iterable[str] = ()
    if re.search(r"ratls:\s*ignore\[[^\]]*$", before):
        words = [rule for rule in RULES if rule != "syntax"]
    elif re.match(r"#+\s*@type\b", before):
        words = TYPE_NAMES
    elif re.fullmatch(r"#+\s*", before) and typed.startswith("@"):
        words = ("@type", "@example", "@property")
    return [Completion(word, "word") for word in words]


def _in_code(scope: Analysis, word: Span, before: list[Token]) -> Iterator[Completion]:
    """The choices for `word`, which the tokens just `before` it decide."""
    third, second, last = (["", "", ""] + [token.kind for token in before])[-3:]
    starts_line = not before or scope.source.line_of(before[-1].end) < scope.source.line_of(
        word.start
    )
    header = scope.module.header
    is_in_header = header and before and header.start < word.start and before[-1].end <= header.end
    if last == "use":
        yield from (Completion(folder, "folder") for folder in USE_FOLDERS)
    elif second == "use" and last in USE_FOLDERS:
        yield from _functions_in(scope, last)
    elif last == "update":
        yield from _variables(scope, word.start, ("mutable",))
    elif last in ("let", "mutable", "each", "as", "function"):
        return
    elif is_in_header and last != ")" and not starts_line:
        yield from _keywords({"lazy": ""} if last in ("(", ",") else {})
    elif last in _OPERAND_ENDS and not starts_line and not _ends_switch_test(scope, before[-1]):
        if second == "each":
            yield from _keywords({"in": ""})
        elif third == "use":
            yield from _keywords({"as": ""})
        elif last == "}":
            yield from _keywords({"else": "else {\n\t$0\n}"})
    else:
        starts_statement = last in ("", ";", "{", "=>", *_OPERAND_ENDS)
        # An unfinished definition ends before the cursor, but its name is not bound yet.
        here = word.start if starts_statement else before[-1].start
        yield from _variables(scope, here, ("parameter", "let", "mutable", "each"))
        yield from _functions(scope, word, before)
        yield from _keywords(_EXPRESSIONS | ({"lazy": ""} if last == "=" else {}))
        if starts_statement:
            yield from _keywords(
                _statements(scope, word.start) | ({"else": ""} if last == "}" else {})
            )


def _ends_switch_test(scope: Analysis, token: Token) -> bool:
    """Whether `token` closes the `(f)` of `switch (f) value`, so that the value comes next."""
    return any(node.test and node.test.end == token.end for node in scope.tree.find_all(t.Choice))


def _keywords(snippets: dict[str, str]) -> Iterator[Completion]:
    return (
        Completion(word, "keyword", Rank.KEYWORD, snippet=snippet)
        for word, snippet in snippets.items()
    )


def _is_inside(braces: Span, scope: Analysis, offset: int) -> bool:
    """Whether `offset` is between `braces`. An unclosed last block reaches to the end."""
    is_closed = scope.source.text[braces.end - 1 : braces.end] == "}"
    is_last = len(scope.tree.tokens) > 1 and braces.end >= scope.tree.tokens[-2].end
    return braces.start < offset and (offset < braces.end or (is_last and not is_closed))


def _statements(scope: Analysis, offset: int) -> dict[str, str]:
    """The keywords that may start a statement at `offset`, with their snippets."""
    tree = scope.tree
    allowed = dict(_STATEMENTS)
    if any(_is_inside(loop.body, scope, offset) for loop in tree.loops):
        allowed["break"] = ""
    braces = [*tree.find_all(t.Block), *(node.braces for node in tree.find_all(t.Choice))]
    if not any(_is_inside(span, scope, offset) for span in braces):
        allowed["use"] = "use ${1|sys,std,usr,my|} ${2:name};"
        if scope.module.header is None:
            allowed["function"] = "function ($1);"
    return allowed


def _variables(scope: Analysis, offset: int, kinds: tuple[str, ...]) -> Iterator[Completion]:
    """The variables of these `kinds` that are defined by `offset`."""

    def is_visible(definition: Definition) -> bool:
        statement = definition.statement
        if type(statement) is t.Each:
            return _is_inside(statement.body, scope, offset)
        return definition.kind == "parameter" or bool(statement and statement.end <= offset)

    known = (*scope.names.file_scope.values(), *scope.names.definitions)
    for name, definition in {d.name: d for d in known if d.kind in kinds and is_visible(d)}.items():
        detail = scope.type_name(definition)
        yield Completion(
            name, "variable" if definition.kind == "mutable" else "constant", Rank.VARIABLE, detail
        )


def _usable_names(scope: Analysis, folder: str) -> list[str]:
    return list(filter(is_name, scope.project.names_in(folder)))


def _functions_in(scope: Analysis, folder: str) -> Iterator[Completion]:
    for name in _usable_names(scope, folder):
        rank = Rank.DISTANT if name.startswith("op_") else Rank.IN_SCOPE
        yield Completion(name, "function", rank, function=(folder, name))


def _functions(scope: Analysis, word: Span, before: list[Token]) -> Iterator[Completion]:
    """The functions in scope, and then those that a new `use` would bring in."""
    bound = {
        d.name: d.function
        for d in scope.names.file_scope.values()
        if d.function and d.kind != "auto"
    }
    for name, function in bound.items():
        yield Completion(name, "function", function=scope.project.place_of(function))
    yield from (item for item in _functions_in(scope, "auto") if item.label not in bound)
    taken = {*bound, *(d.name for d in scope.names.definitions), *scope.project.names_in("auto")}
    used = {scope.project.place_of(function) for function in bound.values()}
    use_line = use_adder(scope.module)
    for folder in USE_FOLDERS:
        for name in _usable_names(scope, folder):
            if name not in taken and (folder, name) not in used:
                yield Completion(
                    name,
                    "function",
                    Rank.DISTANT,
                    detail=f"use {folder} {name}",
                    function=(folder, name),
                    also=_moved_before(word, before, use_line(folder, name)),
                )


def _moved_before(word: Span, before: list[Token], use: Edit) -> Edit:
    """Move a new `use` that would land after the word being typed to a place before it."""
    if use.start < word.start:
        return use
    if not before:
        return Edit(word.start, word.start, use.text)
    return Edit(before[-1].end, before[-1].end, f" {use.text.strip()}")
