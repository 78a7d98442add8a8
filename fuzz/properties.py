"""What must hold for any text at all."""

from collections.abc import Iterable
from contextlib import suppress
from io import StringIO

from ratlang.compiler.program import Program
from ratlang.library.module import Module
from ratlang.library.project import Project
from ratlang.limits import deep_recursion
from ratlang.record import Record
from ratlang.render import render
from ratlang.runtime.console import Console
from ratlang.runtime.errors import LoadError
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tree import walk
from ratls.analysis.analyzer import Analyzer
from ratls.analysis.checker import findings, fix_all
from ratls.analysis.config import Config
from ratls.format import format_module
from ratls.ide.workspace import Key, Workspace

_PROJECT = Project(None)


def check_pipeline(text: str) -> None:
    module = Module(Source(text))
    with deep_recursion():
        _check_findings(module)
        if not module.tree.errors:
            _check_formatting(module)
            # A misplaced statement or a wrong `use` is a verdict; anything else is a fault of ours.
            with suppress(LoadError):
                Program(_PROJECT, Console(StringIO(), StringIO())).load(module)


def check_edits(texts: Iterable[str], key: Key = "untitled") -> None:
    """Check that a buffer which is edited from text to text is as if each were opened afresh."""
    edited = Workspace()
    with deep_recursion():
        for text in texts:
            fresh = Workspace()
            for workspace in (edited, fresh):
                workspace.set_buffer(key, text)
            assert _outcome(edited, key) == _outcome(fresh, key), text


def _outcome(workspace: Workspace, key: Key) -> object:
    analysis = workspace.analysis(key)
    tree = analysis.tree
    index = [(kind.__name__, n.start, n.end) for kind, some in tree.nodes.items() for n in some]
    return _plain(tree), sorted(index, key=lambda row: row[0]), _plain(findings(analysis, Config()))


def _plain(value: object) -> object:
    """`value` with its records, which compare by identity, as lists."""
    if isinstance(value, Record):
        return [type(value), *(_plain(getattr(value, name)) for name in value.field_names)]
    return [*map(_plain, value)] if isinstance(value, list | tuple) else value


def _check_findings(module: Module) -> None:
    analysis = Analyzer().analyse(module, _PROJECT)
    typed = analysis.inference.types  # the editor may ask about any name
    assert all(node in typed for node in analysis.names.reads)
    whole = Span(0, len(module.source.text))
    for found in findings(analysis, Config()):
        for span in (found.span, *(edit for fix in found.fixes for edit in fix.edits)):
            assert span.start <= span.end
            assert whole.covers(span)
        render(found, module.source)
    fixed, count = fix_all(analysis, Config())
    if count and not module.tree.errors:
        assert not Module(Source(fixed)).tree.errors, "a fix broke the syntax"


def _check_formatting(module: Module) -> None:
    formatted = Module(Source(format_module(module, 40)))
    assert not formatted.tree.errors
    assert _meaning(formatted) == _meaning(module)
    assert format_module(formatted, 40) == formatted.source.text


def _meaning(module: Module) -> list[object]:
    tree = module.tree
    return [
        [(type(node), len(node.children())) for node in walk(tree)],
        [token.text for token in tree.tokens if token.kind not in (",", ";")],
        [comment.text.rstrip(" \t") for comment in tree.comments],
    ]
