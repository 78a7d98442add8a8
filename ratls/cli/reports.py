"""The output formats of `ratls check`. Lines and characters count from 1."""

import json
from collections.abc import Iterator
from textwrap import shorten
from typing import Any, NamedTuple, TextIO
from urllib.parse import quote

from ratlang.base.version import VERSION
from ratlang.render import display_name, location, paint, render, visible, wants_colour
from ratlang.syntax.diagnostic import Diagnostic
from ratlang.syntax.source import Source, Span
from ratls.check.checker import certain_fix
from ratls.check.rules import RULES
from ratls.cli.repository import repository_path

_MAX_DESCRIPTION = 1024  # characters; the limit of GitHub's code scanning


class Finding(NamedTuple):
    """A diagnostic, and the source that it is about."""

    source: Source
    diagnostic: Diagnostic


def write_report(style: str, found: list[Finding], stream: TextIO) -> None:
    """Write the findings in the output format called `style`."""
    for piece in _report(style, found, wants_colour(stream)):
        print(piece, file=stream)


def _report(style: str, found: list[Finding], colour: bool) -> Iterator[str]:
    if style == "json":
        yield json.dumps([_json(*finding) for finding in found], indent=2)
    elif style == "sarif":
        yield json.dumps(_sarif(found), indent=2)
    elif style == "github":
        yield from (_github(*finding) for finding in found)
    elif style == "concise":
        yield from (_concise(*finding, colour) for finding in found)
    else:
        yield from (
            render(diagnostic, source, colour=colour) + "\n" for source, diagnostic in found
        )


def _range(source: Source, span: Span, *keys: str) -> dict[str, int]:
    """A span's first line and column, then its last, under the four given keys."""
    numbers = (*source.position(span.start), *source.position(span.end))
    return {key: number + 1 for key, number in zip(keys, numbers, strict=True)}


def _concise(source: Source, diagnostic: Diagnostic, colour: bool) -> str:
    title = paint(f"{diagnostic.severity}[{diagnostic.rule}]", diagnostic.severity, colour)
    where = visible(location(source, diagnostic.span.start))
    return f"{where}: {title}: {visible(diagnostic.message)}"


def _json(source: Source, diagnostic: Diagnostic) -> dict[str, Any]:
    return {
        "file": display_name(source),
        **_range(source, diagnostic.span, "line", "column", "end_line", "end_column"),
        "rule": diagnostic.rule,
        "severity": diagnostic.severity,
        "message": diagnostic.message,
        "fixable": certain_fix(diagnostic) is not None,
    }


def _with_hint(diagnostic: Diagnostic) -> str:
    return f"{diagnostic.message}\n{diagnostic.hint}".rstrip()


def _github(source: Source, diagnostic: Diagnostic) -> str:
    """The workflow command by which GitHub Actions annotates a line."""

    def escaped(text: str, also: str = "") -> str:
        return text.translate({ord(c): f"%{ord(c):02X}" for c in f"%\r\n{also}"})

    place = _range(source, diagnostic.span, "line", "col", "endLine", "endColumn")
    if place["line"] != place["endLine"]:  # GitHub takes columns only within one line
        del place["col"], place["endColumn"]
    properties = {
        "file": repository_path(source).as_posix(),
        **place,
        "title": f"ratls ({diagnostic.rule})",
    }
    listed = ",".join(f"{key}={escaped(str(value), ':,')}" for key, value in properties.items())
    command = "notice" if diagnostic.severity == "note" else diagnostic.severity
    return f"::{command} {listed}::{escaped(_with_hint(diagnostic))}"


def _sarif(found: list[Finding]) -> dict[str, Any]:
    rules = [
        {
            "id": rule.name,
            "shortDescription": {"text": rule.summary},
            "fullDescription": {"text": _description(rule.page)},
            "help": {"text": rule.page, "markdown": rule.page},
            "defaultConfiguration": {"level": rule.severity},
        }
        for rule in RULES.values()
    ]
    run = {
        "tool": {"driver": {"name": "ratls", "version": VERSION, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [_sarif_result(*finding) for finding in found],
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return {"$schema": schema, "version": "2.1.0", "runs": [run]}


def _description(page: str) -> str:
    """The prose that a rule's page has before its examples, as one line that GitHub takes."""
    prose = page.partition("```")[0].strip().removesuffix("Bad:")
    return shorten(prose, _MAX_DESCRIPTION, placeholder=" ...")


def _sarif_result(source: Source, diagnostic: Diagnostic) -> dict[str, Any]:
    related = [
        {**_sarif_location(other.source or source, other.span), "message": {"text": other.message}}
        for other in diagnostic.related
    ]
    return {
        "ruleId": diagnostic.rule,
        "ruleIndex": list(RULES).index(diagnostic.rule),
        "level": diagnostic.severity,
        "message": {"text": _with_hint(diagnostic)},
        "locations": [_sarif_location(source, diagnostic.span)],
        "relatedLocations": related,
    }


def _sarif_location(source: Source, span: Span) -> dict[str, Any]:
    path = repository_path(source)
    uri = path.as_uri() if path.is_absolute() else quote(path.as_posix(), errors="surrogateescape")
    region = _range(source, span, "startLine", "startColumn", "endLine", "endColumn")
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}
