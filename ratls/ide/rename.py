"""Renaming variables, aliases and functions, and following a function's file when it moves."""

import re
from collections.abc import Iterator
from pathlib import Path

from ratlang.library.module import Module
from ratlang.library.project import root_of_file
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, KEYWORDS, NAME_PATTERN, PREFIX_FUNCTIONS
from ratls.analysis.analyzer import Analysis
from ratls.analysis.edits import deletion, use_adder, with_semicolon
from ratls.ide.change import Change, RefusedError
from ratls.ide.navigation import function_at, highlights, mentions_of
from ratls.ide.occurrences import Occurrence, declaration_of, name_at
from ratls.ide.workspace import Workspace

_OPERATOR_FUNCTIONS = {*INFIX_FUNCTIONS.values(), *PREFIX_FUNCTIONS.values()}
_TEST_COMMAND = re.compile(r"(?<![^\r\n])--(?:par|arg|cmd)\b[^\r\n]*")


def renamable(analysis: Analysis, offset: int) -> tuple[Span, str]:
    """The span at the cursor and the name that it stands for. Raises RefusedError."""
    found, function = name_at(analysis, offset), function_at(analysis, offset)
    if analysis.module.bundled:
        raise RefusedError("This file is part of the bundled library, which cannot be changed.")
    if found and found.symbol is not function:
        if found.name == "args" and any(
            d.kind == "parameter" and not isinstance(d.place, t.Name) for d in found.definitions
        ):
            raise RefusedError("`args` is the language's name for the further arguments.")
        return found.span, found.name
    if function is None:
        raise RefusedError(
            "Only a variable, an alias or a function can be renamed, not a keyword or a literal."
        )
    if function.bundled:
        hint = "" if function.folder == "auto" else " Give it an alias with `as` instead."
        raise RefusedError(
            f"`{function.name}` is a bundled function, so it cannot be renamed.{hint}"
        )
    if function.folder == "auto" and function.name in _OPERATOR_FUNCTIONS:
        raise RefusedError(f"An operator calls `{function.name}` by that name.")
    if function.path is None:
        raise RefusedError("Save the file first: a function is named by its file.")
    return found.span if found else declaration_of(function).span, function.name


def rename(workspace: Workspace, analysis: Analysis, offset: int, new: str) -> Change:
    _, old = renamable(analysis, offset)
    if new == old:
        return Change()
    if new in KEYWORDS:
        raise RefusedError(f"`{new}` is a keyword.")
    if not re.fullmatch(NAME_PATTERN, new):
        raise RefusedError(
            f"`{new}` is not a valid name: start with a letter, then use letters, digits, `_` or `?`."
        )
    found, function = name_at(analysis, offset), function_at(analysis, offset)
    if function and not (found and found.symbol is not function):
        return _rename_function(workspace, function, new)
    mentions = highlights(analysis, offset)
    _refuse_collision(mentions, new)
    edits = [
        Edit(each.span.start, each.span.end, new)
        for each in mentions
        if analysis.source[each.span] == old
    ]
    return Change({analysis.source: edits})


def _refuse_collision(mentions: list[Occurrence], new: str) -> None:
    for scope in {mention.scope for mention in mentions}:
        _refuse_taken(scope, new)


def _refuse_taken(scope: Analysis, new: str) -> None:
    bound = scope.names.lookup(new)
    if bound and bound.kind == "auto":
        raise RefusedError(f"`{new}` is already an `auto` function, which is always in scope.")
    if bound or any(definition.name == new for definition in scope.names.definitions):
        raise RefusedError(f"`{new}` is already defined in {scope.source.name}.")


def _rename_function(workspace: Workspace, function: Module, new: str) -> Change:
    assert function.path
    path = function.path.with_stem(new)
    project = workspace.project(function.path)
    if path.exists() and not (function.path.exists() and path.samefile(function.path)):
        raise RefusedError(f"{Source('', path).name} already exists.")
    if function.folder and (project.find(function.folder, new) or project.find("auto", new)):
        raise RefusedError(f"There is already a function `{new}`.")
    if function.path.with_suffix(".ratu").exists() and path.with_suffix(".ratu").exists():
        raise RefusedError(f"{Source('', path.with_suffix('.ratu')).name} already exists.")
    for _, mentions in mentions_of(workspace, function):
        _refuse_collision(
            [each for each in mentions if each.symbol is function and not _is_aliased(each)], new
        )
    for key in workspace.files(near=function.path) if function.folder == "auto" else ():
        if new in workspace.module(key).source.text and workspace.project(key) is project:
            _refuse_taken(workspace.analysis(key), new)
    change = follow_move(workspace, function.path, path)
    change.moves.append((function.path, path))
    return change


def _is_aliased(mention: Occurrence) -> bool:
    return any(use.name is mention.span and use.alias for use in mention.scope.tree.find_all(t.Use))


def follow_move(workspace: Workspace, old: Path, new: Path) -> Change:
    """All that must change with a function's file, apart from the move of that file itself."""
    change = Change()
    function, moved = workspace.module(old), Module(Source("", new))
    if (old.suffix, new.suffix) != (".rat", ".rat") or function.bundled:
        return change
    if old.with_suffix(".ratu").is_file() and not new.with_suffix(".ratu").exists():
        change.moves.append((old.with_suffix(".ratu"), new.with_suffix(".ratu")))
    is_named = re.fullmatch(NAME_PATTERN, moved.name) and moved.name not in KEYWORDS
    stays_usable = bool(moved.folder) == bool(function.folder) and root_of_file(
        old
    ) == root_of_file(new)
    if not (is_named and stays_usable):
        return change
    for analysis, mentions in mentions_of(workspace, function):
        own = [each for each in mentions if each.symbol is function and each.role != "operator"]
        if edits := list(_follow_in_code(own, function, moved)):
            change.edits[analysis.source] = edits
    for key in workspace.files((".ratu", ".rati"), near=old):
        source = workspace.module(key).source
        if workspace.project(key) is workspace.project(old):
            if edits := list(_follow_in_tests(source, function, moved)):
                change.edits[source] = edits
    return change


def _follow_in_code(mentions: list[Occurrence], old: Module, new: Module) -> Iterator[Edit]:
    for each in mentions:
        tree = each.scope.tree
        use = next((use for use in tree.find_all(t.Use) if use.name is each.span), None)
        if use and new.folder == "auto" and not use.alias:
            yield deletion(each.scope.source, with_semicolon(tree, use))
            continue
        if use and use.folder and new.folder not in ("auto", old.folder):
            yield Edit(use.folder.start, use.folder.end, new.folder)
        if new.name != old.name:
            yield Edit(each.span.start, each.span.end, new.name)
    if old.folder == "auto" != new.folder:
        for scope in {
            each.scope for each in mentions if each.scope.names.file_scope[old.name].kind == "auto"
        }:
            yield use_adder(scope.module)(new.folder, new.name)


def _follow_in_tests(source: Source, old: Module, new: Module) -> Iterator[Edit]:
    """Test files hold command lines, whose scripts may be quoted, so go by the text."""
    name, folder = re.escape(old.name), re.escape(old.folder)
    word = re.compile(rf"(?<![\w?-]){name}(?![\w?])")
    folder_word = re.compile(
        rf"(?:(?<=use )|(?<=\s-))(?:{folder}(?= {name}(?![\w?]))|(?<=-){folder}\b)"
    )
    is_own = old.path is not None and source.path == old.path.with_suffix(".ratu")
    for line in _TEST_COMMAND.finditer(source.text):
        folders = list(folder_word.finditer(source.text, *line.span())) if old.folder else []
        names = list(word.finditer(source.text, *line.span()))
        texts = (
            []
            if line[0].startswith("--cmd") and '"' not in line[0]
            else re.finditer("'[^']*'", line[0])
        )
        quoted = [Span(line.start() + text.start(), line.start() + text.end()) for text in texts]
        names = [
            found for found in names if not any(span.touches(found.start()) for span in quoted)
        ]
        if names and (folders or is_own or old.folder == "auto"):
            if new.name != old.name:
                yield from (Edit(*found.span(), new.name) for found in names)
            if new.folder not in ("auto", old.folder):
                yield from (Edit(*found.span(), new.folder) for found in folders)
