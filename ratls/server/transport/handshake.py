"""Reads the `initialize` request leniently: lsprotocol would reject it for one malformed field."""

from typing import Any

from lsprotocol import types as lsp

from ratls.server.transport.capabilities import Capabilities


def read_initialize(params: dict[str, Any]) -> lsp.InitializeParams:
    """The parts of the request that the server uses. A malformed one is left out."""

    def given(name: str, kind: type) -> Any:
        return params[name] if type(params.get(name)) is kind else None

    folders = [each for each in given("workspaceFolders", list) or () if isinstance(each, dict)]
    uris = [uri for folder in folders if isinstance(uri := folder.get("uri"), str)]
    return lsp.InitializeParams(
        _for_pygls(Capabilities(params.get("capabilities"))),
        process_id=given("processId", int),
        root_path=given("rootPath", str),
        root_uri=given("rootUri", str),
        workspace_folders=[lsp.WorkspaceFolder(uri, name=uri) for uri in uris],
    )


def _for_pygls(client: Capabilities) -> lsp.ClientCapabilities:
    """The capabilities from which pygls works out the server's own."""
    encodings = [each for each in client.values("general.positionEncodings") if type(each) is str]
    can_prepare = client.has("textDocument.rename.prepareSupport")
    return lsp.ClientCapabilities(
        general=lsp.GeneralClientCapabilities(position_encodings=encodings or None),
        text_document=lsp.TextDocumentClientCapabilities(
            rename=lsp.RenameClientCapabilities(prepare_support=can_prepare)
        ),
        workspace=lsp.WorkspaceClientCapabilities(
            file_operations=lsp.FileOperationClientCapabilities(
                did_create=client.has("workspace.fileOperations.didCreate"),
                did_delete=client.has("workspace.fileOperations.didDelete"),
                did_rename=client.has("workspace.fileOperations.didRename"),
                will_rename=client.has("workspace.fileOperations.willRename"),
            )
        ),
    )
