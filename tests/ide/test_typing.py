"""Every feature, after each character of every bundled file."""

from contextlib import suppress
from itertools import pairwise

import pytest

from ratlang.project.module import BUNDLED_ROOT, FOLDERS
from ratlang.runtime.errors import RatError
from ratlang.syntax.source import Span
from ratls.check.config import Config
from ratls.format import format_module
from ratls.ide.browse import navigation
from ratls.ide.browse.decorations import inlay_hints, name_styles
from ratls.ide.browse.hover import hover
from ratls.ide.browse.structure import enclosing_spans, folds
from ratls.ide.completion.call_snippets import CallSnippets
from ratls.ide.completion.candidates import complete
from ratls.ide.completion.signatures import active_call
from ratls.ide.core.change import RefusedError
from ratls.ide.core.diagnostics import diagnostics
from ratls.ide.core.symbols import outline
from ratls.ide.core.workspace import Workspace
from ratls.ide.refactor.organising import organise_uses
from ratls.ide.refactor.quick_fixes import fix_everything, quick_fixes
from ratls.ide.refactor.rename.names import rename
from ratls.ide.run.selection.code import selected_code
from ratls.ide.run.selection.script import build_script


def ask_for_everything(workspace, key, offset):
    """Gives the spans in the answers, and the lists of edits."""
    analysis, config = workspace.analysis(key), Config()
    module, at = analysis.module, (analysis, offset)
    found = diagnostics(analysis, config)
    changes = [fix.change for each in found for fix in quick_fixes(analysis, each)]
    with suppress(RefusedError):
        changes.append(rename(workspace, *at, "renamed"))
    organised = []
    with suppress(RefusedError):
        organised = organise_uses(analysis)
    with suppress(RatError):
        code = selected_code(module, Span(offset, offset))
        build_script(analysis.names, code, lambda _: None, lambda _: None, show_assigned=True)
    if not module.tree.errors:
        format_module(module, config.line_width)
    active_call(*at)
    word, _ = complete(*at)
    CallSnippets(analysis, word).of(module.name, module)
    folds(module)
    navigation.outgoing_calls(analysis)
    places = navigation.definition(*at) + navigation.references(
        workspace, *at, with_declaration=True
    )
    with_spans = [
        *found,
        *filter(None, [hover(*at)]),
        *navigation.highlights(*at),
        *name_styles(analysis),
    ]
    spans = [
        word,
        *enclosing_spans(module, offset),
        *(each.span for each in with_spans),
        *(place.span for place in places if place.source is module.source),
        *(variable.whole for variable in outline(analysis)),
        *(Span(hint.offset, hint.offset) for hint in inlay_hints(analysis, Span(0, 10**9))),
    ]
    edits = [change.edits.get(module.source, []) for change in changes]
    return spans, [*edits, organised, fix_everything(analysis, config)]


@pytest.mark.usefixtures("deep_recursion")
@pytest.mark.parametrize("folder", FOLDERS)
def test_typing_the_bundled_files(tmp_path, folder):
    paths = sorted((BUNDLED_ROOT / folder).glob("*.rat"))
    assert paths
    workspace = Workspace([tmp_path])
    for path in paths:
        key, text = tmp_path / folder / path.name, path.read_text("utf-8")
        for end in range(len(text) + 1):
            workspace.set_buffer(key, text[:end])
            spans, edit_lists = ask_for_everything(workspace, key, end)
            for edits in edit_lists:
                edits = sorted(edits, key=lambda edit: (edit.start, edit.end))
                assert all(a.end <= b.start for a, b in pairwise(edits)), text[:end]
                spans += edits
            assert all(0 <= span.start <= span.end <= end for span in spans), text[:end]
        workspace.close(key)
