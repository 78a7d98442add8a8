"""The requests that change code: formatting, code actions, renaming and moving files."""

from collections.abc import Iterator
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any

from lsprotocol import types as lsp
from lsprotocol.converters import get_converter
from pygls.exceptions import JsonRpcInvalidParams

from ratlang.project.project import CONFIG_NAME
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Span
from ratls.check.checker import certain_fix
from ratls.format import format_module
from ratls.ide.core.change import Change, RefusedError, rewriting
from ratls.ide.core.diagnostics import diagnostics
from ratls.ide.core.workspace import key_of
from ratls.ide.refactor.organising import organise_uses
from ratls.ide.refactor.quick_fixes import fix_everything, quick_fixes
from ratls.ide.refactor.rename.files import follow_moves
from ratls.ide.refactor.rename.names import renamable, rename
from ratls.server import to_lsp
from ratls.server.handlers.browse.hints import switch_command
from ratls.server.handlers.dependencies import FETCH
from ratls.server.handlers.refactorings import REFACTORING_KINDS, refactoring_actions
from ratls.server.handlers.run.properties import keep_commands
from ratls.server.handlers.run.running import run_commands
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session, SourceDocument

handlers = Handlers()

_QUICK_FIX, _FIX_ALL, _ORGANISE, _RUN, _LIVE = _OWN_KINDS = (
    "quickfix",
    "source.fixAll",
    "source.organizeImports",
    "source.run",
    "source.liveValues",
)
_KINDS = (*_OWN_KINDS, *REFACTORING_KINDS)
_APPLY_ACTION = "rat.applyAction"
_MAX_FINDINGS_FIXED = 50  # when a large range is selected
_MAX_WARNINGS = 5
_ADD_CONFIG = f"Add {CONFIG_NAME}"
_FILES_AND_FOLDERS = lsp.FileOperationRegistrationOptions(
    [
        lsp.FileOperationFilter(lsp.FileOperationPattern(glob, kind), scheme="file")
        for glob, kind in [
            ("**/*.rat", lsp.FileOperationPatternKind.File),
            ("**/*.{ratu,rati}", lsp.FileOperationPatternKind.File),
            (f"**/{CONFIG_NAME}", lsp.FileOperationPatternKind.File),
            ("**", lsp.FileOperationPatternKind.Folder),
        ]
    ]
)


@handlers.on(lsp.TEXT_DOCUMENT_FORMATTING)
def formatting(session: Session, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit] | None:
    """The edits that format a document. If it must stay as it is, a message says why."""
    document = session.document(params.text_document.uri)
    module = document.analysis.module
    if reason := _why_not_formatted(session, document):
        message = f"{Path(document.key).name} was not formatted: {reason}"
        session.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Info, message))
        return None
    text = format_module(module, session.files.config(document.key).line_width)
    return to_lsp.text_edits(session, module.source, rewriting(module.source, text))


def _why_not_formatted(session: Session, document: SourceDocument) -> str:
    module = document.analysis.module
    if session.files.is_excluded(document.key):
        return f"a `{CONFIG_NAME}` excludes it."
    if module.tree.errors:
        error = min(module.tree.errors, key=lambda each: each.span.start)
        line = module.source.line_of(error.span.start) + 1
        return f"it has a syntax error on line {line}. {error.message}"
    return module.unreadable


@handlers.on(
    lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions(list(_KINDS), resolve_provider=True)
)
def code_actions(
    session: Session, params: lsp.CodeActionParams
) -> list[lsp.CodeAction] | list[lsp.Command]:
    """The fixes and the other actions that are offered for a range."""
    uri, context = params.text_document.uri, params.context
    document = session.document(uri)
    span = document.positions.span(params.range)
    only = [getattr(kind, "value", kind) for kind in context.only or ()]
    kinds = [k for k in _KINDS if not only or any(f"{k}.".startswith(f"{o}.") for o in only)]
    # An automatic request, as on saving, may apply whatever it gets.
    is_unattended = bool(only) and context.trigger_kind == lsp.CodeActionTriggerKind.Automatic
    actions: list[lsp.CodeAction] = []
    if _QUICK_FIX in kinds:
        actions += _quick_fixes(session, document, span)
        commands = [] if is_unattended else keep_commands(session, uri, params.range)
        actions += [lsp.CodeAction(each.title, _QUICK_FIX, command=each) for each in commands]
    if not is_unattended:
        actions += refactoring_actions(session, document, span, kinds)
    if _FIX_ALL in kinds and not session.files.is_excluded(document.key):
        actions += _fix_all(session, document)
    if _ORGANISE in kinds and not session.files.is_excluded(document.key):
        actions += _organise(session, document, explains=bool(only) and not is_unattended)
    if _RUN in kinds and not is_unattended:
        commands = run_commands(uri, params.range)
        actions += [lsp.CodeAction(each.title, _RUN, command=each) for each in commands]
    if _LIVE in kinds and not is_unattended and document.key in session.files.buffers:
        switch = switch_command(session, uri)
        actions.append(lsp.CodeAction(switch.title, _LIVE, command=switch))
    if session.client.has("textDocument.codeAction.codeActionLiteralSupport"):
        return actions
    return list(_as_commands(session, uri, actions))


def _quick_fixes(
    session: Session, document: SourceDocument, span: Span
) -> Iterator[lsp.CodeAction]:
    """The fixes for the findings in `span`, or else for those on its first line."""
    analysis, source = document.analysis, document.analysis.source
    found = diagnostics(analysis, session.files.config(document.key))
    for wanted in (span, source.line_span(source.line_of(span.start))):
        if near := [d for d in found if d.span.start <= wanted.end and wanted.start <= d.span.end]:
            break
    can_prefer = session.client.has("textDocument.codeAction.isPreferredSupport")
    for diagnostic in near[:_MAX_FINDINGS_FIXED]:
        if diagnostic.message in analysis.project.unfetched:
            title, uri = "Fetch the missing dependencies", session.uris.spell(document.key)
            mended = [to_lsp.diagnostic(session, source, diagnostic)]
            command = lsp.Command(title, FETCH, arguments=[{"uri": uri}])
            yield lsp.CodeAction(title, _QUICK_FIX, mended, command=command)
        for fix in quick_fixes(analysis, diagnostic):
            if to_lsp.can_apply(session, fix.change):
                yield lsp.CodeAction(
                    fix.title,
                    _QUICK_FIX,
                    [to_lsp.diagnostic(session, source, diagnostic)],
                    is_preferred=(can_prefer and fix.is_preferred) or None,
                    edit=to_lsp.workspace_edit(session, fix.change),
                )


def _fix_all(session: Session, document: SourceDocument) -> list[lsp.CodeAction]:
    analysis, config = document.analysis, session.files.config(document.key)
    if not any(map(certain_fix, diagnostics(analysis, config))):
        return []
    edits = fix_everything(analysis, config)
    return _file_action(session, document, "Fix all certain problems", _FIX_ALL, edits)


def _organise(
    session: Session, document: SourceDocument, *, explains: bool
) -> list[lsp.CodeAction]:
    """The action that organises `use` statements. If it `explains`, a refusal is shown disabled."""
    title = "Organise `use` statements"
    try:
        return _file_action(session, document, title, _ORGANISE, organise_uses(document.analysis))
    except RefusedError as error:
        if explains and session.client.has("textDocument.codeAction.disabledSupport"):
            return [lsp.CodeAction(title, _ORGANISE, disabled=lsp.CodeActionDisabled(str(error)))]
        return []


def _file_action(
    session: Session, document: SourceDocument, title: str, kind: str, edits: list[Edit]
) -> list[lsp.CodeAction]:
    """The action that makes `edits` in a document, if there are any."""
    if not edits:
        return []
    edit = to_lsp.workspace_edit(session, Change({document.analysis.source: edits}))
    return [lsp.CodeAction(title, kind, edit=edit)]


def _as_commands(
    session: Session, uri: str, actions: list[lsp.CodeAction]
) -> Iterator[lsp.Command]:
    """The actions for a client that takes only commands. An edit becomes a command's argument."""
    version = session.versions.get(session.uris.learn(uri))
    for action in actions:
        if action.command:
            yield action.command
        elif action.edit and session.client.has("workspace.applyEdit"):
            argument = {"uri": uri, "version": version, "title": action.title, "edit": action.edit}
            yield lsp.Command(action.title, _APPLY_ACTION, arguments=[argument])


@handlers.command(_APPLY_ACTION)
def apply_action(session: Session, arguments: list[Any]) -> None:
    """Have the client make the edit of an action that `_as_commands` gave it."""
    match arguments:
        case [{"uri": str(uri), "title": str(title), "edit": dict(edit)} as given]:
            if given.get("version") != session.versions.get(session.uris.learn(uri)):
                raise RefusedError("The file has changed since this action was offered.")
            session.workspace_apply_edit(lsp.ApplyWorkspaceEditParams(_read_edit(edit), title))
        case _:
            raise JsonRpcInvalidParams(f"{_APPLY_ACTION} takes the argument of a code action")


def _read_edit(json: dict[str, Any]) -> lsp.WorkspaceEdit:
    try:
        return get_converter().structure(json, lsp.WorkspaceEdit)
    except Exception as error:  # the converter raises whatever a malformed part leads to
        raise JsonRpcInvalidParams(f"The edit of {_APPLY_ACTION} is malformed") from error


@handlers.on(lsp.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(
    session: Session, params: lsp.PrepareRenameParams
) -> lsp.PrepareRenamePlaceholder:
    """The name at the cursor, if it can be renamed."""
    document, offset = session.at(params)
    span, name = renamable(document.analysis, offset)
    return lsp.PrepareRenamePlaceholder(document.positions.range(span), name)


@handlers.on(lsp.TEXT_DOCUMENT_RENAME)
def on_rename(session: Session, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    """The edits that rename what is at the cursor."""
    document, offset = session.at(params, everything=True)
    change = rename(session.files, document.analysis, offset, params.new_name)
    edit = to_lsp.workspace_edit(session, change)
    session.last_rename = change
    return edit


@handlers.on(lsp.WORKSPACE_WILL_RENAME_FILES, _FILES_AND_FOLDERS)
def will_rename_files(session: Session, params: lsp.RenameFilesParams) -> lsp.WorkspaceEdit | None:
    """The edits that keep code working when the editor moves files or folders."""
    session.files.refresh()
    keys = [
        (session.uris.learn(f.old_uri), session.uris.learn(f.new_uri, is_new_name=True))
        for f in params.files
    ]
    done = _moves_under_way(session)
    moves = {
        old: new
        for old, new in keys
        if isinstance(old, Path) and isinstance(new, Path) and (old, new) not in done
    }
    change = follow_moves(session.files, moves)
    if not to_lsp.can_apply(session, change):
        change.warnings += [f"Move {old.name} to {new} as well." for old, new in change.moves]
        change.moves.clear()
    if change.warnings:  # the client moves the files whatever the answer is
        _warn_of_move(session, change)
    return to_lsp.workspace_edit(session, change) if change.edits or change.moves else None


def _warn_of_move(session: Session, change: Change) -> None:
    """Show what a move breaks, with a button that adds a `rat.toml` where that would fix it."""
    lines = ["The move could not be followed in full.", *change.warnings[:_MAX_WARNINGS]]
    if root := change.root_to_mark:
        lines.append(f"To mend that, add an empty `{CONFIG_NAME}` to `{root.name}/`.")
    level, message = lsp.MessageType.Warning, "\n".join(lines)
    if root is None or not session.client.has("window.showMessage"):
        session.window_show_message(lsp.ShowMessageParams(level, message))
        return
    offer = lsp.ShowMessageRequestParams(level, message, [lsp.MessageActionItem(_ADD_CONFIG)])
    answer = session.window_show_message_request(offer)
    answer.add_done_callback(partial(_add_config, session, root / CONFIG_NAME))


def _add_config(session: Session, path: Path, answer: Future[Any]) -> None:
    """Create an empty `rat.toml` if the user has accepted the offer."""
    if answer.cancelled() or not answer.result() or path.exists():
        return
    change = Change(new_files={path: ""})
    if session.client.has("workspace.applyEdit") and to_lsp.can_apply(session, change):
        edit = to_lsp.workspace_edit(session, change)
        session.workspace_apply_edit(lsp.ApplyWorkspaceEditParams(edit, _ADD_CONFIG))
        return
    try:
        path.touch()
    except OSError as error:
        message = f"{path} cannot be created: {error.strerror}"
        session.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Error, message))


def _moves_under_way(session: Session) -> list[tuple[Path, Path]]:
    """The moves of our own last rename, if the client has made its edits and now asks again."""
    ours, session.last_rename = session.last_rename, Change()
    has_begun = any(session.files.module(key_of(s)).source.text != s.text for s in ours.edits)
    return ours.moves if has_begun else []
