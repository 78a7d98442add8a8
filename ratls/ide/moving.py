"""What must change when a function's file gets another name or folder."""

import re
from collections.abc import Iterator
from pathlib import Path

from ratlang.library.module import Module
from ratlang.library.project import root_of_file
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Source, Span
from ratls.analysis.edits import deletion, use_adder, with_semicolon
from ratls.ide.change import Change
from ratls.ide.navigation import mentions_of
from ratls.ide.occurrences import Occurrence
from ratls.ide.symbols import is_name
from ratls.ide.workspace import TEST_SUFFIXES, Workspace

_TEST_COMMAND = re.compile(r"(?<![^\r\n])--(?:par|arg|cmd)\b[^\r\n]*")


def follow_move(workspace: Workspace, old: Path, new: Path) -> Change:
    """All but the move of that file itself."""
    change = Change()
    function, moved = workspace.module(old), Module(Source("", new))
    if (old.suffix, new.suffix) != (".rat", ".rat") or function.bundled:
        return change
    if old.with_suffix(".ratu").is_file() and not new.with_suffix(".ratu").exists():
        change.moves.append((old.with_suffix(".ratu"), new.with_suffix(".ratu")))
    stays_in_project = root_of_file(old) == root_of_file(new)
    if not (is_name(moved.name) and stays_in_project):
        return change
    for analysis, mentions in mentions_of(workspace, function):
        # Outside the five folders, only the function's own file can name it.
        can_follow = moved.folder or analysis.module is function
        if can_follow and (edits := list(_follow_in_code(mentions, function, moved))):
            change.edits[analysis.source] = edits
    for key in workspace.files(TEST_SUFFIXES, near=old):
        source = workspace.module(key).source
        can_follow = moved.folder and workspace.project(key) is workspace.project(old)
        if can_follow and (edits := list(_follow_in_tests(source, function, moved))):
            change.edits[source] = edits
    return change


def _follow_in_code(mentions: list[Occurrence], old: Module, new: Module) -> Iterator[Edit]:
    for each in mentions:
        scope = each.scope
        bound = scope.names.file_scope.get(each.name)
        # An `auto` function is never named in a `use`, so its aliases go too.
        loses_alias = new.folder == "auto" and bound and bound.kind == "use"
        if use := use_of(each):
            if new.folder == "auto":
                yield deletion(scope.source, with_semicolon(scope.tree, use))
                continue
            if use.folder and new.folder not in ("", old.folder):
                yield Edit(use.folder.start, use.folder.end, new.folder)
        elif each.role == "operator" or (loses_alias and each.role == "definition"):
            continue
        if each.name != new.name and (each.symbol is old or loses_alias):
            yield Edit(each.span.start, each.span.end, new.name)
    if old.folder == "auto" and new.folder not in ("", "auto"):
        for scope in {each.scope for each in mentions if each.role != "operator"}:
            bound = scope.names.file_scope.get(old.name)
            if bound and bound.kind == "auto":
                yield use_adder(scope.module)(new.folder, new.name)


def use_of(mention: Occurrence) -> t.Use | None:
    """The statement in which this is the function's name."""
    uses = mention.scope.tree.find_all(t.Use) if mention.role == "import" else ()
    return next((use for use in uses if use.name is mention.span), None)


def _follow_in_tests(source: Source, old: Module, new: Module) -> Iterator[Edit]:
    """Test files hold command lines, whose scripts may be quoted, so go by the text."""
    name, folder = rf"{re.escape(old.name)}(?![\w?])", re.escape(old.folder)
    name_word = re.compile(rf"(?<![\w?])(?<!\s-)(?<!--){name}|(?<=\s-){name}(?=\()")
    folder_word = re.compile(rf"(?<=\s-){folder}\b|(?<![\w?]){folder}(?=(?:\s+|/){name})")
    is_own = old.path is not None and source.path == old.path.with_suffix(".ratu")
    for line in _TEST_COMMAND.finditer(source.text):
        texts = _texts_in(line)
        folders = list(folder_word.finditer(source.text, *line.span())) if old.folder else []
        names = [
            found
            for found in name_word.finditer(source.text, *line.span())
            if not any(text.touches(found.start()) for text in texts)
        ]
        if names and (folders or is_own or old.folder == "auto"):
            if new.name != old.name:
                yield from (Edit(*found.span(), new.name) for found in names)
            if new.folder not in ("auto", old.folder):
                yield from (Edit(*found.span(), new.folder) for found in folders)


def _texts_in(line: re.Match[str]) -> list[Span]:
    """rat's Text literals. With no `"` around a `--cmd`'s script, a `'` is the shell's quote."""
    if line[0].startswith("--cmd") and '"' not in line[0]:
        return []
    found = re.compile("'[^']*'").finditer(line.string, *line.span())
    return [Span(*text.span()) for text in found]
