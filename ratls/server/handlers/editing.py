"""Changing code: formatting, actions and renaming."""

from collections.abc import Iterator
from pathlib import Path

from lsprotocol import types as lsp

from ratlang.syntax.source import Span
from ratls.analysis.checker import certain_fix
from ratls.format import format_module
from ratls.ide.actions import fix_everything, organise_uses, quick_fixes
from ratls.ide.change import Change, rewriting
from ratls.ide.diagnostics import diagnostics
from ratls.ide.moving import follow_move
from ratls.ide.rename import renamable, rename
from ratls.ide.workspace import key_of
from ratls.server.handlers.lifecycle import RAT_FILES
from ratls.server.handlers.running import run_command
from ratls.server.handlers.table import Handlers
from ratls.server.session import Document, Session

handlers = Handlers()

_QUICK_FIX, _FIX_ALL, _ORGANISE, _RUN = KINDS = (
    "quickfix",
    "source.fixAll",
    "source.organizeImports",
    "source.run",
)
_AUTOMATIC = lsp.CodeActionTriggerKind.Automatic
_MOST_FIXED = 50  # findings, when a large range is selected


@handlers.on(lsp.TEXT_DOCUMENT_FORMATTING)
def formatting(session: Session, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit] | None:
    document = session.document(params.text_document.uri)
    module = document.analysis.module
    if module.tree.errors or module.unreadable:
        return None
    text = format_module(module, session.files.config(document.key).line_width)
    return session.text_edits(module.source, rewriting(module.source, text))


@handlers.on(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions(code_action_kinds=list(KINDS)))
def code_actions(session: Session, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    document = session.document(params.text_document.uri)
    analysis, config = document.analysis, session.files.config(document.key)
    only = [getattr(kind, "value", kind) for kind in params.context.only or ()]
    kinds = [
        kind for kind in KINDS if not only or any(f"{kind}.".startswith(f"{o}.") for o in only)
    ]
    actions = (
        list(_quick_fixes(session, document, document.positions.span(params.range)))
        if _QUICK_FIX in kinds
        else []
    )
    whole_file = []
    if _FIX_ALL in kinds and any(map(certain_fix, diagnostics(analysis, config))):
        whole_file.append(("Fix all certain problems", _FIX_ALL, fix_everything(analysis, config)))
    if _ORGANISE in kinds:
        whole_file.append(("Organise `use` statements", _ORGANISE, organise_uses(analysis)))
    for title, kind, edits in whole_file:
        if edits:
            edit = session.workspace_edit(Change({analysis.source: edits}))
            actions.append(lsp.CodeAction(title, kind, edit=edit))
    # An editor that asks by itself, as on saving, may apply what it gets.
    if _RUN in kinds and not (only and params.context.trigger_kind == _AUTOMATIC):
        command = run_command("Run selection", params.text_document.uri, params.range)
        actions.append(lsp.CodeAction(command.title, _RUN, command=command))
    return actions


def _quick_fixes(session: Session, document: Document, span: Span) -> Iterator[lsp.CodeAction]:
    """For the findings in `span`, or for those on its line if it is only a cursor beside them."""
    analysis, source = document.analysis, document.analysis.source
    found = diagnostics(analysis, session.files.config(document.key))
    for wanted in (span, source.line_span(source.line_of(span.start))):
        if near := [d for d in found if d.span.start <= wanted.end and wanted.start <= d.span.end]:
            break
    for diagnostic in near[:_MOST_FIXED]:
        for fix in quick_fixes(analysis, diagnostic):
            if session.can_apply(fix.change):
                yield lsp.CodeAction(
                    fix.title,
                    _QUICK_FIX,
                    [session.diagnostic(source, diagnostic)],
                    is_preferred=fix.is_preferred or None,
                    edit=session.workspace_edit(fix.change),
                )


@handlers.on(lsp.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(
    session: Session, params: lsp.PrepareRenameParams
) -> lsp.PrepareRenamePlaceholder:
    document, offset = session.at(params)
    span, name = renamable(document.analysis, offset)
    return lsp.PrepareRenamePlaceholder(document.positions.range(span), name)


@handlers.on(lsp.TEXT_DOCUMENT_RENAME)
def on_rename(session: Session, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    document, offset = session.at(params, everything=True)
    change = rename(session.files, document.analysis, offset, params.new_name)
    session.last_rename = change
    return session.workspace_edit(change)


@handlers.on(lsp.WORKSPACE_WILL_RENAME_FILES, RAT_FILES)
def will_rename_files(session: Session, params: lsp.RenameFilesParams) -> lsp.WorkspaceEdit | None:
    session.files.refresh()
    moves = [(session.uris.learn(f.old_uri), session.uris.learn(f.new_uri)) for f in params.files]
    # The client asks about the moves of our own rename too, once it has made the edits.
    ours, session.last_rename = session.last_rename, Change()
    has_begun = any(session.files.module(key_of(s)).source.text != s.text for s in ours.edits)
    total = Change()
    for old, new in moves:
        is_done = has_begun and (old, new) in ours.moves
        if isinstance(old, Path) and isinstance(new, Path) and not is_done:
            change = follow_move(session.files, old, new)
            total.moves += [move for move in change.moves if move[0] not in dict(moves)]
            for source, edits in change.edits.items():
                total.edits.setdefault(source, []).extend(edits)
    if not session.can_apply(total):
        total.moves.clear()
    return session.workspace_edit(total) if total.edits or total.moves else None
