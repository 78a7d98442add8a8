"""The edits that keep code calling the same functions after their files have moved."""

from collections.abc import Iterator, Mapping

from ratlang.project.module import Module
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.tokens import USE_FOLDERS
from ratls.analysis.analyzer import Analysis
from ratls.check.fixes.edits import deletion, use_adder, with_semicolon
from ratls.ide.core.change import Change
from ratls.ide.core.occurrences import Occurrence, occurrences
from ratls.ide.refactor.rename.affected_code import AffectedCode

# For each function that moves, an empty module at its new path.
Moved = Mapping[Module, Module]


def follow_in_files(affected: AffectedCode, moved: Moved, change: Change) -> None:
    """Add to `change` the edits of each file that mentions a moved function."""
    for analysis in affected.files_with({old.name for old in moved}):
        if edits := [*_added_uses(analysis, moved), *name_edits(analysis, moved)]:
            change.edits.setdefault(analysis.source, []).extend(edits)


def name_edits(analysis: Analysis, moved: Moved) -> Iterator[Edit]:
    """The edits of the names and `use` statements in a file, its examples included."""
    for each in occurrences(analysis):
        if (old := each.function) and old in moved and each.role != "operator":
            yield from _mention_edits(each, old, moved[old])


def _mention_edits(mention: Occurrence, old: Module, new: Module) -> Iterator[Edit]:
    """The edits of one mention of a function that moves from `old` to `new`."""
    scope, use = mention.scope, _use_of(mention)
    bound = scope.names.file_scope.get(mention.name)
    # An `auto` function is never named in a `use`, so its aliases go too.
    loses_use = new.folder == "auto" and bound and bound.kind == "use"
    if use and new.folder == "auto":
        yield deletion(scope.source, with_semicolon(scope.tree, use))
        return
    if use and use.folder and new.folder not in ("", use.folder.kind):
        yield Edit(use.folder.start, use.folder.end, new.folder)
    if loses_use and mention.role == "definition":
        return  # the alias in the statement that is deleted
    if mention.name != new.name and (mention.symbol is old or loses_use):
        yield Edit(mention.span.start, mention.span.end, new.name)


def _use_of(mention: Occurrence) -> t.Use | None:
    """The `use` statement in which this mention is the function's name."""
    uses = mention.scope.tree.find_all(t.Use) if mention.role == "import" else ()
    return next((use for use in uses if use.name is mention.span), None)


def _added_uses(analysis: Analysis, moved: Moved) -> Iterator[Edit]:
    """The `use` statements that a file and its examples need for functions that leave `auto`."""
    for scope in (analysis, *analysis.examples):
        for new in leaving_auto(analysis, scope, moved):
            yield use_adder(scope.module)(new.folder, new.name)


def leaving_auto(analysis: Analysis, scope: Analysis, moved: Moved) -> list[Module]:
    """The new places of the `auto` functions that `scope` names, and that will need a `use`."""
    named = {e.name for e in occurrences(analysis) if e.scope is scope and e.role != "operator"}
    bound = (scope.names.file_scope.get(name) for name in sorted(named))
    functions = (each.function for each in bound if each and each.kind == "auto")
    targets = (moved[function] for function in functions if function and function in moved)
    return [new for new in targets if new.folder in USE_FOLDERS]
