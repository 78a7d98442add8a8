"""What must hold for any text at all."""

from contextlib import suppress
from io import StringIO

from ratlang.compiler.program import Program
from ratlang.library.module import Module
from ratlang.library.project import Project
from ratlang.limits import deep_recursion
from ratlang.render import render
from ratlang.runtime.console import Console
from ratlang.runtime.errors import LoadError
from ratlang.syntax.source import Source, Span
from ratlang.syntax.tree import walk
from ratls.analysis.analyzer import Analyzer
from ratls.analysis.checker import findings, fix_all
from ratls.analysis.config import Config
from ratls.format import format_module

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
