"""Starting, stopping, and keeping up with buffers, files and folders."""

import sys
from pathlib import Path
from typing import Any

from lsprotocol import types as lsp

from ratlang.project.project import CONFIG_NAME
from ratlang.syntax.source import Source
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session

handlers = Handlers()

_RAT_FILES_AND_FOLDERS = lsp.FileOperationRegistrationOptions(
    [
        lsp.FileOperationFilter(lsp.FileOperationPattern("**/*.rat"), scheme="file"),
        lsp.FileOperationFilter(
            lsp.FileOperationPattern("**", lsp.FileOperationPatternKind.Folder), scheme="file"
        ),
    ]
)


def _folders(session: Session, uris: list[str]) -> list[Path]:
    """The paths of those workspace folders that are on the disk."""
    return [key for key in map(session.uris.learn, uris) if isinstance(key, Path)]


@handlers.on(lsp.INITIALIZE)
def initialize(session: Session, params: lsp.InitializeParams) -> None:
    uris = [folder.uri for folder in params.workspace_folders or ()]
    root = session.workspace.root_uri
    session.files.set_folders(_folders(session, uris or ([root] if root else [])))
    if not session.client.has("textDocument.codeAction.codeActionLiteralSupport"):
        # LSP allows the list of kinds only for a client that takes whole code actions.
        session.protocol.fm.feature_options.pop(lsp.TEXT_DOCUMENT_CODE_ACTION, None)


@handlers.on(lsp.INITIALIZED)
def initialized(session: Session, _: lsp.InitializedParams) -> None:
    session.workers.warm_up()
    # A watcher only reports changes sooner: the disk is polled either way.
    if session.client.has("workspace.didChangeWatchedFiles.dynamicRegistration"):
        watchers = [lsp.FileSystemWatcher(glob) for glob in ("**/*.rat", f"**/{CONFIG_NAME}")]
        options = lsp.DidChangeWatchedFilesRegistrationOptions(watchers)
        watching = lsp.Registration("files", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        session.client_register_capability(lsp.RegistrationParams([watching]))


@handlers.on(lsp.SHUTDOWN)
def shutdown(session: Session, _: None) -> None:
    session.protocol.is_shut_down = True
    session.unchecked.clear()
    session.protocol.cancel_requests()


@handlers.on(lsp.EXIT)
def exit_(_session: Session, _: None) -> None:
    sys.exit()


@handlers.on(lsp.TEXT_DOCUMENT_DID_OPEN)
def did_open(session: Session, params: lsp.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    key = session.uris.learn(item.uri, is_opening=True)
    session.versions[key] = item.version
    session.languages[key] = getattr(item.language_id, "value", item.language_id)
    session.files.set_buffer(key, item.text)
    session.files.refresh()
    session.recheck(key)


@handlers.on(lsp.TEXT_DOCUMENT_DID_CHANGE)
def did_change(session: Session, params: lsp.DidChangeTextDocumentParams) -> None:
    key = session.uris.learn(params.text_document.uri)
    if key not in session.files.buffers:
        return
    source = session.files.buffers[key].source
    for change in params.content_changes:
        text = change.text
        if isinstance(change, lsp.TextDocumentContentChangePartial):
            span = session.positions(source).span(change.range)
            text = source.text[: span.start] + text + source.text[span.end :]
        source = Source(text)
    session.versions[key] = params.text_document.version
    session.files.refresh(key)
    session.files.set_buffer(key, source.text)
    session.recheck(key)


@handlers.on(lsp.TEXT_DOCUMENT_DID_CLOSE)
def did_close(session: Session, params: lsp.DidCloseTextDocumentParams) -> None:
    session.close(session.uris.learn(params.text_document.uri))
    session.recheck()


@handlers.on(lsp.TEXT_DOCUMENT_DID_SAVE)
@handlers.on(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
@handlers.on(lsp.WORKSPACE_DID_CREATE_FILES, _RAT_FILES_AND_FOLDERS)
@handlers.on(lsp.WORKSPACE_DID_DELETE_FILES, _RAT_FILES_AND_FOLDERS)
def disk_changed(session: Session, _: Any) -> None:
    session.files.refresh()
    session.recheck()


@handlers.on(lsp.WORKSPACE_DID_RENAME_FILES, _RAT_FILES_AND_FOLDERS)
def did_rename_files(session: Session, params: lsp.RenameFilesParams) -> None:
    for file in params.files:
        if isinstance(old := session.uris.learn(file.old_uri), Path):
            session.files.note_move(old)
    disk_changed(session, params)


@handlers.on(lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def folders_changed(session: Session, params: lsp.DidChangeWorkspaceFoldersParams) -> None:
    added, removed = (
        _folders(session, [folder.uri for folder in some])
        for some in (params.event.added, params.event.removed)
    )
    session.files.set_folders(
        [*(folder for folder in session.files.folders if folder not in removed), *added]
    )
    session.recheck()
