"""The edits that keep a project working when its files or folders are renamed or moved."""

from collections.abc import Iterator, Mapping, Set
from pathlib import Path

from ratlang.names.bindings import Definition
from ratlang.project.bundled import REFLECTING, TREE_MAKERS
from ratlang.project.disk.discovery import find_files
from ratlang.project.module import FOLDERS, Module
from ratlang.project.project import CONFIG_NAME, real_path, root_of_file
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Source
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.core.occurrences import occurrences
from ratls.ide.core.symbols import is_name
from ratls.ide.core.workspace import CODE_SUFFIXES, TEST_SUFFIXES, Workspace
from ratls.ide.refactor.rename.affected_code import AffectedCode, bare_names
from ratls.ide.refactor.rename.conflicts import (
    refuse_printed_function,
    refuse_reflected,
    refuse_taken,
)
from ratls.ide.refactor.rename.moved_in_dependents import follow_in_dependents
from ratls.ide.refactor.rename.moved_names import follow_in_files
from ratls.ide.refactor.rename.moved_roots import DiskAfterMoves, warn_of_lost_functions
from ratls.ide.refactor.rename.moved_tests import follow_in_tests


def follow_moves(workspace: Workspace, moves: Mapping[Path, Path]) -> Change:
    """The change that keeps a project working when these files or folders move.

    It edits the files at their old paths, and moves each function's `.ratu` too. The `moves`
    themselves are not in it. Where no edit can keep the code working, a warning says why.
    """
    paths = {
        file: new / file.relative_to(old) for old, new in moves.items() for file in _files_at(old)
    }
    paths = {old: new for old, new in paths.items() if not workspace.module(old).bundled}
    change = Change(moves=list(unit_test_moves(paths)))
    paths |= dict(change.moves)
    paths |= dict(_renames_through_links(workspace, paths))
    disk = DiskAfterMoves({**paths, **moves})
    by_root: dict[Path, dict[Path, Path]] = {}
    for old, new in paths.items():
        by_root.setdefault(root_of_file(old), {})[old] = new
    for root, project_paths in by_root.items():
        affected = AffectedCode(workspace, next(iter(project_paths)))
        leaving = {old for old in project_paths if disk.new_root(old) != root}
        if leaving or any(old.name == CONFIG_NAME for old in project_paths):
            warn_of_lost_functions(affected, disk, change)
        if disk.new_path(root) == root:
            _follow_in_project(affected, project_paths, leaving, change)
    follow_in_dependents(workspace, disk, change)
    change.edits = _once_per_file(workspace, change.edits)
    return change


def is_occupied(new: Path, *, by_other_than: Path) -> bool:
    """Whether a file other than `by_other_than` has the path `new`.

    Where the file system ignores case, `add.rat` does not block its own move to `Add.rat`.
    """
    old = by_other_than
    is_respelling = str(old).casefold() == str(new).casefold() and old.exists()
    return new.exists() and not (is_respelling and new.samefile(old))


def _files_at(path: Path) -> Iterator[Path]:
    """The file at `path`, or the code and test files below it."""
    return find_files([path], (*CODE_SUFFIXES, *TEST_SUFFIXES), skip_excluded=False)


def unit_test_moves(paths: Mapping[Path, Path]) -> Iterator[tuple[Path, Path]]:
    """The moves that keep each `.ratu` file beside its function."""
    for old, new in paths.items():
        if old.suffix == new.suffix == ".rat":
            tests, target = old.with_suffix(".ratu"), new.with_suffix(".ratu")
            is_left_behind = tests.is_file() and tests not in paths
            if is_left_behind and not is_occupied(target, by_other_than=tests):
                yield tests, target


def _renames_through_links(
    workspace: Workspace, paths: Mapping[Path, Path]
) -> Iterator[tuple[Path, Path]]:
    """The same renames, as other projects of the workspace see them through a linked folder."""
    renames = [(old, new) for old, new in paths.items() if old.parent == new.parent]
    files = workspace.files() if renames else ()
    for folder in sorted({key.parent for key in files if isinstance(key, Path)}):
        for old, new in renames if folder.name in FOLDERS else ():
            if folder != old.parent and real_path(folder) == real_path(old.parent):
                yield folder / old.name, folder / new.name


def _once_per_file(
    workspace: Workspace, edits: dict[Source, list[Edit]]
) -> dict[Source, list[Edit]]:
    """`edits`, merged where links give one file several paths. An open path is preferred."""
    chosen: dict[tuple[object, str], Source] = {}
    merged: dict[Source, dict[tuple[int, int, str], Edit]] = {}
    for source in sorted(edits, key=lambda each: each.path not in workspace.buffers):
        file = real_path(source.path) if source.path else source
        first = chosen.setdefault((file, source.text), source)
        merged.setdefault(first, {}).update({(e.start, e.end, e.text): e for e in edits[source]})
    return {source: [*merged[source].values()] for source in edits if source in merged}


def _follow_in_project(
    affected: AffectedCode, paths: Mapping[Path, Path], leaving: Set[Path], change: Change
) -> None:
    """Add to `change` the edits and warnings for one project's moves.

    For a file that is `leaving` the project, a path in a test can be updated, but a `use` cannot.
    A refusal does not stop a move: it becomes a warning, and the function's uses are not edited.
    """
    moved = {}
    for old_path, new_path in paths.items():
        old, new = affected.workspace.module(old_path), Module(Source("", new_path))
        if old_path.suffix == new_path.suffix == ".rat" and old_path not in leaving:
            try:
                _refuse_unnameable(affected, old, new)
                _refuse_conflicts(affected, old, new)
                moved[old] = new
            except RefusedError as error:
                change.warnings.append(str(error))
    follow_in_files(affected, moved, change)
    for tests in affected.tests_with({path.stem for path in paths}):
        if tests.path not in leaving:
            follow_in_tests(tests, moved, paths, change)


def _refuse_unnameable(affected: AffectedCode, old: Module, new: Module) -> None:
    """Refuse a move to a path that no `use` can name, if the function is mentioned."""
    if is_name(new.name) and (new.folder or not old.folder):
        return
    for analysis in affected.code_with({old.name}):
        can_follow = analysis.module is old and is_name(new.name)
        if not can_follow and any(each.function is old for each in occurrences(analysis)):
            reason = "it is in none of the five folders" if is_name(new.name) else "that is no name"
            raise RefusedError(f"Nothing can call `{old.name}` as `{new.name}.rat`: {reason}.")


def _refuse_conflicts(affected: AffectedCode, old: Module, new: Module) -> None:
    """Refuse a move if the new name is taken, or if reflection could see the old one."""
    enters_auto = new.folder == "auto" != old.folder
    if new.name == old.name and not enters_auto:
        return
    if old.folder == "auto" and new.name != old.name and affected.passes_on(*TREE_MAKERS):
        raise RefusedError(f"`parse` or `variable` is passed on, and may be given `{old.name}`.")
    words = {old.name, "show_usable"}
    if "auto" in (old.folder, new.folder):  # it is in scope in every file
        words |= {new.name, *bare_names(*REFLECTING)}
    for analysis in affected.code_with(words):
        mentions = occurrences(analysis)
        for scope in (analysis, *analysis.examples):
            bound = scope.names.lookup(old.name)
            is_in_scope = bound and bound.function is old and not _is_alias(bound)
            if is_in_scope or enters_auto:
                refuse_taken(scope, mentions, new.name, function=old if enters_auto else None)
            if new.name != old.name:
                refuse_printed_function(scope, old)
            if new.name != old.name and is_in_scope:
                spans = [each.span for each in mentions if each.symbol is old]
                refuse_reflected(affected, scope, old.name, spans, is_function=True)


def _is_alias(bound: Definition) -> bool:
    return type(bound.statement) is t.Use and bound.statement.alias is not None
