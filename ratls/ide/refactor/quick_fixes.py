"""Quick fixes for one finding, and the action that applies all certain fixes."""

from collections.abc import Iterator
from dataclasses import dataclass

from ratlang.names.strays import Stray, find_stray
from ratlang.project.project import CONFIG_NAME
from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Edit
from ratlang.syntax.source import Span
from ratls.analysis.analyzer import Analysis
from ratls.check.checker import fix_all
from ratls.check.config import Config
from ratls.check.fixes.edits import use_adder
from ratls.check.fixes.token_boundaries import keep_tokens_apart
from ratls.check.suppressions import suppress
from ratls.ide.core.change import Change, rewriting
from ratls.ide.refactor.rename.files import unit_test_moves


@dataclass
class QuickFix:
    """A change that the editor offers for a finding. It `is_preferred` if it is surely right."""

    title: str
    change: Change
    is_preferred: bool = False


def quick_fixes(analysis: Analysis, diagnostic: Diagnostic) -> Iterator[QuickFix]:
    """The fixes for a finding: its own, then supplying a missing function, then suppressing it."""
    source, rule = analysis.source, diagnostic.rule
    for fix in diagnostic.fixes:
        edits = keep_tokens_apart(analysis.module, fix.edits)
        yield QuickFix(fix.title, Change({source: edits}), fix.certain)
    if rule in ("unknown-function", "unknown-name"):
        yield from _supply_function(analysis, diagnostic.span)
    if rule != "syntax":
        edit = suppress(analysis.module, diagnostic.span.start, rule)
        yield QuickFix(f"Suppress `{rule}` on this line", Change({source: [edit]}))


def _supply_function(analysis: Analysis, node: Span) -> Iterator[QuickFix]:
    """The fix for a function that is not found: make its file findable, or write a stub."""
    project, root = analysis.project, analysis.project.root
    if root is None or not isinstance(node, t.Name):
        return
    use = next((use for use in analysis.tree.find_all(t.Use) if use.name is node), None)
    stray = analysis.strays.get(node.name)
    if use and use.folder:
        if project.find(use.folder.kind, node.name) or project.problem_with(
            use.folder.kind, node.name
        ):
            return  # the error is in a dependency
        stray = find_stray(analysis.module, project, node.name, [use.folder.kind])
    if stray and (stray.root_to_mark or stray.destination):
        yield _make_findable(analysis, stray, needs_use=use is None)
        return
    called = use.alias.name if use and use.alias else node.name
    calls = [
        call for call in analysis.tree.find_all(t.Call) if analysis.source[call.callee] == called
    ]
    if use is None and (not calls or project.folders_with(node.name)):
        return
    folder = use.folder.kind if use and use.folder else "my"
    parameters = _parameter_names(analysis, calls[0].arguments if calls else [])
    lines = [f"function ({', '.join(parameters)});", "use sys nyi;", "", f"nyi('{node.name}')", ""]
    change = Change(
        new_files={root / folder / f"{node.name}.rat": analysis.source.newline.join(lines)}
    )
    if use is None:
        change.edits[analysis.source] = [use_adder(analysis.module)(folder, node.name)]
    yield QuickFix(f"Create `{folder}/{node.name}.rat`", change)


def _make_findable(analysis: Analysis, stray: Stray, *, needs_use: bool) -> QuickFix:
    """The fix that lets the code find a file: add a `rat.toml` above both, or move the file."""
    old, new = stray.path, stray.destination or stray.path
    folder, change = new.parent.name, Change()
    if needs_use and folder != "auto":
        change.edits[analysis.source] = [use_adder(analysis.module)(folder, new.stem)]
    if stray.root_to_mark:
        change.new_files[stray.root_to_mark / CONFIG_NAME] = ""
        return QuickFix(f"Add `{CONFIG_NAME}` beside `{folder}/`", change)
    change.moves = [*unit_test_moves({old: new}), (old, new)]
    return QuickFix(
        f"Move `{old.relative_to(new.parent.parent).as_posix()}` to `{folder}/`", change
    )


def _parameter_names(analysis: Analysis, arguments: list[t.Expression]) -> list[str]:
    """Names for a stub's parameters: that of each argument if it is a free name, else made up."""
    names: list[str] = []
    for number, argument in enumerate(arguments, 1):
        name = argument.name if type(argument) is t.Name else f"a{number}"
        while name in (*names, "nyi") or analysis.project.find("auto", name):
            name += str(number)
        names.append(name)
    return names


def fix_everything(analysis: Analysis, config: Config) -> list[Edit]:
    """The edits that `ratls check --fix` would make."""
    return rewriting(analysis.source, fix_all(analysis, config)[0])
