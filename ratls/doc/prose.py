"""Reads the Markdown of a comment or a README into tokens that are safe to publish.

No HTML is kept, nothing is loaded from elsewhere, and a link that would be broken becomes text.
"""

import re
from base64 import b64encode
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

from ratlang.project.project import real_path

_WEB_ADDRESS = re.compile(r"https?://|mailto:", re.IGNORECASE)
_IMAGE_TYPES = {
    ".gif": "gif",
    ".jpeg": "jpeg",
    ".jpg": "jpeg",
    ".png": "png",
    ".svg": "svg+xml",
    ".webp": "webp",
}


class Anchors:
    """The anchors of a page's headings, named as GitHub names them."""

    def __init__(self) -> None:
        self.taken: set[str] = set()

    def add(self, heading: str) -> str:
        anchor = base = re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
        repeats = 0
        while anchor in self.taken:
            repeats += 1
            anchor = f"{base}-{repeats}"
        self.taken.add(anchor)
        return anchor

    def add_headings(self, tokens: list[Token]) -> None:
        """Give each heading among `tokens` its `id`."""
        for index, token in enumerate(tokens):
            if token.type == "heading_open":
                token.attrs["id"] = self.add(plain_text([tokens[index + 1]]))


class Reader:
    """A parser of prose. `address_of` gives the address of a file's page, if it has one."""

    def __init__(self, address_of: Callable[[Path], str | None], *, tables: bool) -> None:
        self._address_of = address_of
        extensions = ["table"] if tables else []
        self._comments = MarkdownIt("commonmark", {"html": False}).enable(extensions)
        self._readmes = MarkdownIt("commonmark").enable(extensions)

    def comment(self, text: str, folder: Path, *, below_level: int) -> list[Token]:
        """A doc comment in `folder`. HTML in it is text, and its headings are minor ones."""
        tokens = self._comments.parse(text)
        for token in tokens:
            if token.type in ("heading_open", "heading_close"):
                level = min(int(token.tag[1]) + below_level, 6)
                token.tag, token.markup = f"h{level}", "#" * level
            elif token.children:
                token.children = [*self._checked(token.children, folder, set())]
        return tokens

    def readme(self, text: str, root: Path, anchors: Anchors) -> list[Token]:
        """A README, with a title if it has none. Of its HTML only the text is kept."""
        tokens = [each for token in self._readmes.parse(text) for each in _without_html(token)]
        if not title_of(tokens):
            tokens[:0] = _text_block("heading", "h1", root.name, markup="#")
        anchors.add_headings(tokens)
        for token in tokens:
            if token.children:
                token.children = [*self._checked(token.children, root, anchors.taken, True)]
        return tokens

    def _checked(
        self, inline: list[Token], folder: Path, anchors: set[str], has_images: bool = False
    ) -> Iterator[Token]:
        """Inline tokens, without the links and images that cannot be published."""
        address: str | None = None  # of the link that is open
        for token in inline:
            if token.type == "link_open":
                if address := self._address(str(token.attrs["href"]), folder, anchors):
                    token.attrs["href"] = address
                    yield token
            elif token.type == "link_close":
                if address:
                    yield token
                address = None
            elif token.type == "image":
                source = str(token.attrs["src"])
                label = _text(plain_text([token]) or source)
                if has_images and (embedded := _embedded(folder, source)):
                    token.attrs["src"], token.children = embedded, [label]
                    yield token
                elif _WEB_ADDRESS.match(source) and not address:
                    yield from linked(label, source)
                else:
                    yield label
            elif token.type != "html_inline":
                yield token

    def _address(self, written: str, folder: Path, anchors: set[str]) -> str | None:
        if _WEB_ADDRESS.match(written):
            return written
        path, _, anchor = map(unquote, written.partition("#"))
        if path:
            return self._address_of(folder / path)
        return written if anchor in anchors else None


def linked(token: Token, address: str) -> list[Token]:
    """An inline token, as the text of a link."""
    return [Token("link_open", "a", 1, {"href": address}), token, Token("link_close", "a", -1)]


def title_of(tokens: list[Token]) -> str:
    """The words of the first top heading, if there is one."""
    titles = (inline for opening, inline in pairwise(tokens) if opening.tag == "h1")
    return plain_text([*titles][:1])


def plain_text(tokens: list[Token]) -> str:
    """The words of some tokens, on one line."""

    def words(token: Token) -> str:
        if token.children is not None:
            return "".join(map(words, token.children))
        if token.type in ("text", "text_special", "code_inline"):
            return token.content
        return " " if token.type in ("softbreak", "hardbreak") else ""

    return " ".join(filter(None, map(words, tokens)))


def _text(content: str) -> Token:
    return Token("text", "", 0, content=content)


def _text_block(kind: str, tag: str, content: str, markup: str = "") -> list[Token]:
    return [
        Token(f"{kind}_open", tag, 1, markup=markup, block=True),
        Token("inline", "", 0, children=[_text(content)]),
        Token(f"{kind}_close", tag, -1, markup=markup, block=True),
    ]


def _without_html(token: Token) -> list[Token]:
    if token.type != "html_block":
        return [token]
    content = Markup(token.content).striptags()
    if token.content.lstrip().lower().startswith("<h1"):  # the usual way to centre a title
        return _text_block("heading", "h1", content, markup="#")
    return _text_block("paragraph", "p", content) if content else []


def _embedded(root: Path, source: str) -> str | None:
    """A `data:` address that holds a picture from the project's own folders."""
    try:
        path = real_path(root / unquote(source))
        kind = _IMAGE_TYPES.get(path.suffix.lower())
        if kind and path.is_relative_to(real_path(root)) and path.is_file():
            return f"data:image/{kind};base64,{b64encode(path.read_bytes()).decode()}"
    except (OSError, ValueError):  # unreadable, or no name that a file can have
        pass
    return None
