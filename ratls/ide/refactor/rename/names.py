"""Renaming variables, aliases and functions. One that would change behaviour is refused."""

from ratlang.project.checkouts import checkout_holding
from ratlang.project.module import Module
from ratlang.render import display_path
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import INFIX_FUNCTIONS, KEYWORDS, PREFIX_FUNCTIONS
from ratls.analysis.analyzer import Analysis
from ratls.ide.browse.navigation import function_at
from ratls.ide.core.change import FETCHED_IS_READ_ONLY, Change, RefusedError
from ratls.ide.core.occurrences import Occurrence, declaration_of, name_at, occurrences
from ratls.ide.core.symbols import is_name
from ratls.ide.core.workspace import Workspace, key_of
from ratls.ide.refactor.rename.affected_code import AffectedCode
from ratls.ide.refactor.rename.conflicts import (
    refuse_expected_in_error,
    refuse_reflected,
    refuse_taken,
)
from ratls.ide.refactor.rename.files import follow_moves, is_occupied

_OPERATOR_FUNCTIONS = {*INFIX_FUNCTIONS.values(), *PREFIX_FUNCTIONS.values()}


def renamable(analysis: Analysis, offset: int) -> tuple[Span, str]:
    """The span and the text of the name at `offset`. Raises RefusedError if not renamable."""
    found, function = name_at(analysis, offset), function_at(analysis, offset)
    if analysis.module.bundled:
        raise RefusedError("This file is part of the bundled library, which cannot be changed.")
    if analysis.source.path and checkout_holding(analysis.source.path):
        raise RefusedError(FETCHED_IS_READ_ONLY)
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
    if function.path and checkout_holding(function.path):
        raise RefusedError(f"{FETCHED_IS_READ_ONLY} Give it an alias with `as` instead.")
    if found and found.role != "operator" and found.name != function.name:
        raise RefusedError(
            f"`{found.name}` has a prefix. Rename `{function.name}` in its own file."
        )
    if function.folder == "auto" and function.name in _OPERATOR_FUNCTIONS:
        raise RefusedError(f"An operator calls `{function.name}` by that name.")
    if function.doc.native:
        raise RefusedError(f"`@native` finds the code of `{function.name}` by that name.")
    if function.path is None:
        raise RefusedError("Save the file first: a function is named by its file.")
    return found.span if found else declaration_of(function).span, function.name


def rename(workspace: Workspace, analysis: Analysis, offset: int, new: str) -> Change:
    """The change that gives the name at `offset` the spelling `new`. Raises RefusedError."""
    _, old = renamable(analysis, offset)
    if new == old:
        return Change()
    if new in KEYWORDS:
        raise RefusedError(f"`{new}` is a keyword.")
    if not is_name(new):
        rule = "start with a letter, then use letters, digits, `_` or `?`"
        raise RefusedError(f"`{new}` is not a valid name: {rule}.")
    found, function = name_at(analysis, offset), function_at(analysis, offset)
    if found and found.symbol is not function:
        return _rename_local(workspace, analysis, found, new)
    assert function
    return _rename_function(workspace, function.original, new)


def _rename_local(workspace: Workspace, analysis: Analysis, found: Occurrence, new: str) -> Change:
    """Rename a variable or an alias, which only its own file can see."""
    affected = AffectedCode(workspace, key_of(analysis.source))
    in_file = occurrences(analysis)
    mentions = [each for each in in_file if each.symbol == found.symbol]
    spans = [each.span for each in mentions]
    scopes = dict.fromkeys(each.scope for each in mentions)
    if found.function and analysis in scopes:  # the examples see the file's aliases too
        scopes |= dict.fromkeys(analysis.examples)
    for scope in scopes:
        refuse_taken(scope, in_file, new, loop=found.loop)
        refuse_reflected(affected, scope, found.name, spans, is_function=bool(found.function))
    if found.scope is analysis:
        refuse_expected_in_error(workspace, analysis.module, found.name)
    return Change({analysis.source: [Edit(span.start, span.end, new) for span in spans]})


def _rename_function(workspace: Workspace, function: Module, new: str) -> Change:
    """Move a function's file, and edit every mention of it."""
    old_path = function.path
    assert old_path
    new_path = old_path.with_stem(new)
    unit_tests = old_path.with_suffix(".ratu")
    for file in (old_path, unit_tests) if unit_tests.exists() else (old_path,):
        if is_occupied(target := file.with_stem(new), by_other_than=file):
            raise RefusedError(f"{display_path(target)} already exists.")
    project = workspace.project(old_path)
    for folder in (function.folder, "auto") if function.folder else ():
        existing = project.find(folder, new)
        # Where the file system ignores case, the new name may find the function's own file.
        if existing and not (existing.path == new_path and new_path.exists()):
            raise RefusedError(f"There is already a function `{new}`.")
    change = follow_moves(workspace, {old_path: new_path})
    if change.warnings:
        raise RefusedError(change.warnings[0])
    change.moves.append((old_path, new_path))
    return change
