"""Quick fixes, and the actions on a whole file."""

from collections.abc import Iterator
from dataclasses import dataclass

from ratlang.syntax import tree as t
from ratlang.syntax.diagnostic import Diagnostic, Edit, apply_edits
from ratlang.syntax.source import Span
from ratlang.syntax.tokens import USE_FOLDERS
from ratls.analysis.analyzer import Analysis
from ratls.analysis.checker import fix_all
from ratls.analysis.config import Config
from ratls.analysis.edits import comments_in, deletion, token_after, use_adder, with_semicolon
from ratls.analysis.rules import unused_use
from ratls.analysis.suppressions import suppress
from ratls.ide.change import Change, rewriting


@dataclass
class QuickFix:
    title: str
    change: Change
    is_preferred: bool = False


def quick_fixes(analysis: Analysis, diagnostic: Diagnostic) -> Iterator[QuickFix]:
    source, rule = analysis.source, diagnostic.rule
    for fix in diagnostic.fixes:
        yield QuickFix(fix.title, Change({source: list(fix.edits)}), fix.certain)
    if rule in ("unknown-function", "unknown-name"):
        yield from _create_function(analysis, diagnostic.span)
    if rule != "syntax":
        edit = suppress(analysis.module, diagnostic.span.start, rule)
        yield QuickFix(f"Suppress `{rule}` on this line", Change({source: [edit]}))


def _create_function(analysis: Analysis, node: Span) -> Iterator[QuickFix]:
    root = analysis.project.root
    if root is None or not isinstance(node, t.Name):
        return
    use = next((use for use in analysis.tree.find_all(t.Use) if use.name is node), None)
    called = use.alias.name if use and use.alias else node.name
    calls = [
        call for call in analysis.tree.find_all(t.Call) if analysis.source[call.callee] == called
    ]
    if use is None and (not calls or analysis.project.folders_with(node.name)):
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


def _parameter_names(analysis: Analysis, arguments: list[t.Expression]) -> list[str]:
    names: list[str] = []
    for number, argument in enumerate(arguments, 1):
        name = argument.name if type(argument) is t.Name else f"a{number}"
        while name in (*names, "nyi") or analysis.project.find("auto", name):
            name += str(number)
        names.append(name)
    return names


def fix_everything(analysis: Analysis, config: Config) -> list[Edit]:
    return rewriting(analysis.source, fix_all(analysis, config)[0])


def organise_uses(analysis: Analysis) -> list[Edit]:
    """Gather the `use` statements where the first is, in order, without unused ones or repeats."""
    source, tree = analysis.source, analysis.tree
    uses = [node for node in tree.statements if type(node) is t.Use]
    spans = {use: _with_comment(analysis, use) for use in uses}
    if not uses or any(
        span.touches(error.span.start) for error in tree.errors for span in spans.values()
    ):
        return []
    unused = {found.span for found in unused_use.check(analysis)}
    lines: dict[tuple[int, str, str], str] = {}
    for use, span in spans.items():
        comments = [comment.text for comment in comments_in(tree, span)]
        if use.folder and use.name and (comments or use not in unused):
            alias = f" as {use.alias.name}" if use.alias else ""
            key = (USE_FOLDERS.index(use.folder.kind), use.name.name, alias)
            first = lines.get(key, f"use {use.folder.kind} {use.name.name}{alias};")
            lines[key] = "  ".join([first, *comments])
    first_span, *others = spans.values()
    edits = [deletion(source, span) for span in (others if lines else spans.values())]
    if lines:
        block = source.newline.join(lines[key] for key in sorted(lines))
        code_follows = source.text[first_span.end : first_span.end + 1] not in ("", "\r", "\n")
        edits.append(Edit(first_span.start, first_span.end, block + source.newline * code_follows))
    return rewriting(source, apply_edits(source.text, edits))


def _with_comment(analysis: Analysis, use: t.Use) -> Span:
    """A `use` and all after it, up to the next statement or the end of its line."""
    source, whole = analysis.source, with_semicolon(analysis.tree, use)
    line_end = source.line_span(source.line_of(whole.end)).end
    return Span(whole.start, min(line_end, token_after(analysis.tree, whole.end).start))
