"""The manual as a website: a front page, and a page for each function."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from importlib.resources import files
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

from ratlang.base.version import VERSION
from ratlang.project.module import Module
from ratlang.syntax.source import Source
from ratlang.syntax.tokens import NAME_PATTERN
from ratls.doc.listing import Listing, type_html
from ratls.doc.manual import FOLDER_ORDER, Manual
from ratls.doc.prose import Anchors, Reader, linked, plain_text, title_of
from ratls.ide.core.occurrences import occurrences
from ratls.ide.core.symbols import signature_text

PAGE_FOLDERS = (*FOLDER_ORDER, "bundled", "deps")
_ORIGINS = ("project", "dependency", "bundled")
_ASSETS = ("site.css", "site.js", "icon.svg")
_NAME_OR_CALL = re.compile(rf"({NAME_PATTERN})(\(.*\))?")
_MARKDOWN = MarkdownIt("commonmark")


@dataclass(eq=False)
class Page:
    """One function's page. `path` is from the site's root, and `origin` one of `_ORIGINS`."""

    function: Module
    path: str
    origin: str
    summary: Markup = field(default_factory=Markup)
    plain_summary: str = ""
    plain_description: str = ""
    description: Markup = field(default_factory=Markup)
    examples: list[Markup] = field(default_factory=list)
    properties: list[Markup] = field(default_factory=list)
    lines: list[Markup] = field(default_factory=list)

    @cached_property
    def address(self) -> str:
        return quote(os.fsencode(self.path))

    @property
    def to_root(self) -> str:
        return "../" * self.path.count("/")

    @property
    def group(self) -> str:
        """Its folder, as in `my` or `money/my`."""
        return self.function.printed_name.rpartition("/")[0]

    @property
    def order(self) -> tuple[int, str, int, str, str]:
        name, route = self.function.name, self.group.rpartition("/")[0]
        folder = FOLDER_ORDER.index(self.function.folder)
        return _ORIGINS.index(self.origin), route, folder, name.lower(), name


def website(manual: Manual) -> dict[str, str]:
    """The text of each file of the site, by its path."""
    return dict(_Website(manual).files())


class _Website:
    """Makes the pages. Linking to a function gives it a page, so no link is broken."""

    def __init__(self, manual: Manual) -> None:
        self._manual = manual
        self._own = set(manual.functions)
        self._own_names = {each.qualified_name.lower() for each in manual.functions}
        self._pages: dict[Module, Page] = {}
        self._unwritten: list[Page] = []
        self._users: dict[Module, list[Page]] = defaultdict(list)
        self._to_root = ""  # from the page that is being written
        self._reader = Reader(self._address_of_file, tables=True)

    def files(self) -> Iterator[tuple[str, str]]:
        manual = self._manual
        for function in (*manual.functions, *manual.dependency_functions):
            self._page(function)
        readme = self._reader.readme(manual.readme, manual.root, Anchors())
        title, front = title_of(readme), self._html(readme, None)
        while self._unwritten:
            self._write(self._unwritten.pop())
        pages = sorted(self._pages.values(), key=lambda page: page.order)
        scripts = defaultdict(list)
        for name, script in manual.scripts.items():
            for function in self._functions_used_by(script):
                scripts[function].append(name)

        templates = _templates(title)
        groups = [[*group] for _, group in groupby(pages, lambda page: (page.origin, page.group))]
        index, template = map(templates.get_template, ("index.html", "function.html"))
        yield "index.html", index.render(to_root="", address="", readme=front, groups=groups)
        for page in pages:
            function = page.function
            text = template.render(
                to_root=page.to_root,
                address=page.address,
                page=page,
                function=function,
                inferred=manual.inferred_type(function),
                use=self._place_of(function),
                users=sorted(self._users[function], key=lambda user: user.order),
                scripts=scripts[function],
            )
            yield page.path, text
        yield "assets/functions.js", _search_index(pages)
        for name in _ASSETS:
            yield f"assets/{name}", (files("ratls.doc") / "assets" / name).read_text("utf-8")

    def _page(self, function: Module) -> Page | None:
        function = _canonical(function)
        if function not in self._pages:
            if function in self._manual.excluded:
                return None
            if function in self._own:
                origin, folder = "project", ""
            elif function.bundled:
                is_replaced = function.qualified_name.lower() in self._own_names
                origin, folder = "bundled", "bundled/" if is_replaced else ""
            else:
                origin, folder = "dependency", "deps/"
            page = Page(function, f"{folder}{function.printed_name}.html", origin)
            self._pages[function] = page
            self._unwritten.append(page)
        return self._pages[function]

    def _address_of(self, function: Module) -> str | None:
        page = self._page(function)
        return self._to_root + page.address if page else None

    def _address_of_file(self, path: Path) -> str | None:
        function = self._manual.function_at(path)
        return self._address_of(function) if function else None

    def _write(self, page: Page) -> None:
        """Fill in the parts of a page that have links."""
        function, doc = page.function, page.function.doc
        assert function.path
        self._to_root = page.to_root
        listing = Listing(self._manual.analyse(function), self._address_of)
        page.lines = listing.lines()
        page.examples = listing.tests([*doc.examples])
        page.properties = listing.tests([*doc.properties])
        for used in self._functions_used_by(function):
            self._users[used].append(page)
        tokens = self._reader.comment(doc.description, function.path.parent, below_level=1)
        first = [token for token in tokens if token.type == "inline"][:1]
        page.plain_summary, page.plain_description = plain_text(first), plain_text(tokens)
        words = [each for token in first for each in token.children or () if each.tag != "a"]
        page.summary = _rendered(words)
        page.description = self._html(tokens, function)

    def _functions_used_by(self, module: Module) -> set[Module]:
        """The other functions that a file's code mentions. Its examples do not count."""
        analysis = self._manual.analyse(module)
        mentioned = (each.function for each in occurrences(analysis) if each.scope is analysis)
        return set(map(_canonical, filter(None, mentioned))) - {module}

    def _place_of(self, function: Module) -> tuple[str, str] | None:
        """The folder and the name in the project's `use` of a function, if it can have one."""
        project = self._manual.project
        folder, name = project.place_of(function)
        is_usable = folder != "auto" and project.find(folder, name) is function
        return (folder, name) if is_usable else None

    def _html(self, tokens: list[Token], subject: Module | None) -> Markup:
        """Prose about `subject`, with rat code in colour and the names of functions as links."""
        for token in tokens:
            if token.children:
                token.children = [*self._with_links(token.children, subject)]
            elif token.type == "fence" and token.info.split()[:1] == ["rat"]:
                analysis = self._manual.analyse(Module(Source(token.content)))
                lines = Listing(analysis, self._address_of, has_line_anchors=False).lines()
                code = "\n".join(lines)
                token.type, token.content = "html_block", f"<pre><code>{code}</code></pre>\n"
            elif token.type == "fence":
                token.info = ""  # it would become a CSS class
        return _rendered(tokens)

    def _with_links(self, inline: list[Token], subject: Module | None) -> Iterator[Token]:
        depth = 0
        for token in inline:
            depth += token.nesting if token.tag == "a" else 0
            is_code = token.type == "code_inline" and not depth
            function = self._function_named(token.content, subject) if is_code else None
            address = function and function is not subject and self._address_of(function)
            yield from linked(token, address) if address else [token]

    def _function_named(self, code: str, subject: Module | None) -> Module | None:
        """The function that `f` or `f(x)` means, in prose about `subject`."""
        if not (found := _NAME_OR_CALL.fullmatch(code)):
            return None
        name, project = found[1], self._manual.project
        if subject:
            names = self._manual.analyse(subject).names
            project = names.project
            for definition in names.definitions:
                if definition.name == name:
                    return definition.function
        return next(filter(None, (project.find(folder, name) for folder in FOLDER_ORDER)), None)


def _canonical(function: Module) -> Module:
    """One Module for each page: a dependency has its own view of some bundled functions."""
    return function.original if function.bundled else function


def _rendered(tokens: list[Token]) -> Markup:
    return Markup(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))


def _templates(title: str) -> Environment:
    templates = Environment(
        loader=PackageLoader("ratls.doc"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    templates.globals |= {"title": title, "version": VERSION}
    templates.filters |= {"signature": signature_text, "type": type_html}
    return templates


def _search_index(pages: list[Page]) -> str:
    """The data for the sidebar and the search. It is a script, since `file://` allows no fetch."""
    entries = [
        {
            "name": page.function.name,
            "parameters": page.function.signature.labels,
            "group": page.group,
            "origin": page.origin,
            "address": page.address,
            "summary": page.plain_summary,
            "details": page.plain_description.removeprefix(page.plain_summary),
        }
        for page in pages
    ]
    return f"window.ratFunctions = {json.dumps(entries, separators=(',', ':'))};\n"
