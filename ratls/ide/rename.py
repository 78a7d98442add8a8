"""Renaming variables, aliases and functions."""

from ratlang.library.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, KEYWORDS, PREFIX_FUNCTIONS
from ratls.analysis.analyzer import Analysis
from ratls.ide.change import Change, RefusedError
from ratls.ide.moving import follow_move, use_of
from ratls.ide.navigation import function_at, highlights, mentions_of
from ratls.ide.occurrences import Occurrence, declaration_of, name_at
from ratls.ide.symbols import is_name
from ratls.ide.workspace import Workspace

_OPERATOR_FUNCTIONS = {*INFIX_FUNCTIONS.values(), *PREFIX_FUNCTIONS.values()}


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
    if not is_name(new):
        rule = "start with a letter, then use letters, digits, `_` or `?`"
        raise RefusedError(f"`{new}` is not a valid name: {rule}.")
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
        spans = {mention.span for mention in mentions if mention.scope is scope}
        loop = next((each for each in scope.tree.find_all(t.Each) if each.name in spans), None)
        _refuse_taken(scope, new, loop)


def _refuse_taken(scope: Analysis, new: str, loop: t.Each | None = None) -> None:
    """The name of a `loop` is free for other loops, before and after it."""
    bound = scope.names.lookup(new)
    if bound and bound.kind == "auto":
        raise RefusedError(f"`{new}` is already an `auto` function, which is always in scope.")
    rivals = [d.statement for d in scope.names.definitions if d.name == new]
    if bound or not all(_are_separate_loops(loop, rival) for rival in rivals):
        raise RefusedError(f"`{new}` is already defined in {scope.source.name}.")


def _are_separate_loops(one: t.Node | None, other: t.Node | None) -> bool:
    if type(one) is not t.Each or type(other) is not t.Each:
        return False
    return not (one.covers(other) or other.covers(one))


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
    use = use_of(mention)
    return bool(use and use.alias)
