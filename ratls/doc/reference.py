"""The manual as one page of Markdown: the README, and then each of the project's functions."""

import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import quote

from markdown_it.token import Token
from mdformat.renderer import MDRenderer

from ratlang.project.module import FOLDERS, Module
from ratlang.render import visible
from ratls.doc.manual import Manual
from ratls.doc.prose import Anchors, Reader
from ratls.ide.core.markup import code_block
from ratls.ide.core.symbols import is_name, signature_text

_FUNCTION_LEVEL = 3  # of the heading above each function


def reference(manual: Manual) -> dict[str, str]:
    """The text of the page, by its path."""
    return {"index.md": "\n\n".join(filter(None, _blocks(manual))) + "\n"}


def _blocks(manual: Manual) -> Iterator[str]:
    folders = [[*group] for _, group in groupby(manual.functions, lambda each: each.folder)]
    if manual.project.root is None:  # the bundled library, whose `my` and `usr` are only examples
        folders.sort(key=lambda functions: FOLDERS.index(functions[0].folder))
    addresses = _addresses(manual, folders)
    reader = Reader(lambda path: addresses.get(manual.function_at(path)), tables=False)
    yield _markdown(reader.readme(manual.readme, manual.root, Anchors()))
    for functions in folders:
        yield f"## {functions[0].folder}"
        yield " · ".join(f"[{_code(each.name)}]({addresses[each]})" for each in functions)
        for function in functions:
            yield from _entry(function, manual, reader)


def _addresses(manual: Manual, folders: list[list[Module]]) -> dict[Module | None, str]:
    """The address of each function's heading, which depends on all the headings before it."""
    anchors, reader = Anchors(), Reader(lambda path: None, tables=False)
    reader.readme(manual.readme, manual.root, anchors)
    addresses: dict[Module | None, str] = {}
    for functions in folders:
        anchors.add(functions[0].folder)
        for function in functions:
            addresses[function] = f"#{quote(anchors.add(function.name))}"
            anchors.add_headings(_description(function, reader))
    return addresses


def _entry(function: Module, manual: Manual, reader: Reader) -> Iterator[str]:
    doc, name = function.doc, function.name
    yield f"{'#' * _FUNCTION_LEVEL} {name if is_name(name) else _code(name)}"
    heading = _code(signature_text(function))
    if inferred := manual.inferred_type(function):
        heading += f": {_code(inferred)}, as inferred"
    elif doc.declared:
        heading += f": {_code(str(doc.declared))}"
    yield heading
    yield _markdown(_description(function, reader))
    if doc.examples:
        yield code_block("\n".join(function.source[each] for each in doc.examples), "text")
    if doc.properties:
        yield "For all arguments that it takes:"
        yield code_block("\n".join(function.source[each] for each in doc.properties), "text")


def _description(function: Module, reader: Reader) -> list[Token]:
    folder = function.path.parent if function.path else Path()
    return reader.comment(function.doc.description, folder, below_level=_FUNCTION_LEVEL)


def _markdown(tokens: list[Token]) -> str:
    """Tokens as Markdown again, with all that is text escaped and every block closed."""
    plugin = SimpleNamespace(RENDERERS={}, POSTPROCESSORS={"text": _with_entities})
    options = {"mdformat": {"number": True}, "parser_extension": [plugin]}
    return MDRenderer().render(tokens, options, {}).rstrip("\n")


def _with_entities(text: str, *_: object) -> str:
    """Escaped text, with `<` as an entity. Older dialects take `\\<b>` for a tag."""
    return re.sub(r"\\.", lambda escape: "&lt;" if escape[0] == r"\<" else escape[0], text)


def _code(text: str) -> str:
    """`text` as a code span that no backticks in it can close."""
    ticks = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    padding = " " if "`" in text else ""
    return f"{ticks}{padding}{visible(text)}{padding}{ticks}"
