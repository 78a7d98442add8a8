"""Updates the workspace's projects that depend on a library, when its functions move."""

from collections.abc import Iterator

from ratlang.project.checkouts import checkout_holding
from ratlang.project.manifest import Entry
from ratlang.project.module import Module
from ratlang.project.project import CONFIG_NAME, DependencyModule, Project, real_path
from ratlang.syntax.source import Source
from ratls.ide.core.change import Change, RefusedError
from ratls.ide.core.occurrences import occurrences
from ratls.ide.core.symbols import is_name
from ratls.ide.core.workspace import Workspace
from ratls.ide.refactor.rename.affected_code import AffectedCode
from ratls.ide.refactor.rename.conflicts import (
    refuse_printed_function,
    refuse_reflected,
    refuse_taken,
)
from ratls.ide.refactor.rename.moved_names import follow_in_files
from ratls.ide.refactor.rename.moved_roots import DiskAfterMoves
from ratls.ide.refactor.rename.moved_tests import follow_in_tests


def follow_in_dependents(workspace: Workspace, disk: DiskAfterMoves, change: Change) -> None:
    """Add to `change` the edits and warnings for projects that use moved files through `usr`."""
    for project in dict.fromkeys(map(workspace.project, workspace.files())):
        if project.root is None or checkout_holding(project.root) or not project.dependencies:
            continue
        affected, moved = AffectedCode(workspace, project.root / CONFIG_NAME), {}
        for function, entry in _offered(project):
            assert function.path
            new = disk.new_path(function.path)
            home = disk.new_path(project.root) / entry.path / "my"
            is_offered = real_path(new.parent) == real_path(home) and new.suffix == ".rat"
            if is_offered and new.stem == function.name:
                continue
            new_name = entry.prefix + new.stem if is_offered else ""
            try:
                _refuse_conflicts(affected, project, function, new_name)
            except RefusedError as error:
                change.warnings.append(str(error))
                continue
            if is_name(new_name):
                moved[function] = Module(Source("", project.root / "usr" / f"{new_name}.rat"))
        follow_in_files(affected, moved, change)
        for tests in affected.tests_with({function.name for function in moved}):
            follow_in_tests(tests, moved, {}, change)


def _offered(project: Project) -> Iterator[tuple[Module, Entry]]:
    """Each function that a project gets from a `path` dependency, with that entry."""
    for dependency in project.dependencies:
        for name in sorted(dependency.offered() if dependency.entry.path else ()):
            function = project.find("usr", name)
            if isinstance(function, DependencyModule) and function.project is dependency.project:
                yield function, dependency.entry


def _refuse_conflicts(
    affected: AffectedCode, project: Project, function: Module, new_name: str
) -> None:
    """Refuse if `project` cannot call `function` as `new_name`. That is empty if it is gone."""
    assert project.root
    _, old_name = project.place_of(function)
    mentioning = [
        analysis
        for analysis in affected.code_with({old_name})
        if any(each.function is function for each in occurrences(analysis))
    ]
    if mentioning and not is_name(new_name):
        user = f"The project `{project.root.name}/`"
        raise RefusedError(f"{user} uses `{function.printed_name}`, and will not find it.")
    if project.find("usr", new_name) and (mentioning or any(affected.code_with({new_name}))):
        raise RefusedError(f"The project `{project.root.name}/` already has `usr/{new_name}`.")
    for analysis in mentioning:
        mentions = occurrences(analysis)
        for scope in (analysis, *analysis.examples):
            refuse_printed_function(scope, function)
            if spans := [e.span for e in mentions if e.symbol is function and e.role != "import"]:
                refuse_taken(scope, mentions, new_name)
                refuse_reflected(affected, scope, old_name, spans, is_function=True)
