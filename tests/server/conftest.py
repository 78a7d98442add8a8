from contextlib import ExitStack

import pytest

from server.client import Client
from support import BIN, write_files

EDITOR = {
    "workspace": {
        "workspaceEdit": {"documentChanges": True, "resourceOperations": ["create", "rename"]},
        "fileOperations": {"willRename": True},
    },
    "textDocument": {
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "source"]}},
            "isPreferredSupport": True,
        },
        "rename": {"prepareSupport": True},
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1, 2]}},
    },
}


@pytest.fixture
def start():
    """Starts a server of the test's own."""
    with ExitStack() as stack:
        yield lambda *command, **options: stack.enter_context(
            Client(command or [BIN / "ratls"], **options)
        )


@pytest.fixture(scope="session")
def shared_server():
    with Client([BIN / "ratls", "--stdio"]) as client:
        yield client.initialize(capabilities=EDITOR)


@pytest.fixture
def client(shared_server):
    """A server that other tests use too, with no workspace folder and no file watcher."""
    yield shared_server
    for uri in list(shared_server.versions):
        shared_server.close(uri)
    shared_server.request("workspace/symbol", {"query": "~"})
    shared_server.received.clear()
    assert "Traceback" not in shared_server.log


@pytest.fixture
def root(tmp_path):
    """The URI of the test's folder."""
    return tmp_path.as_uri()


@pytest.fixture
def write(tmp_path):
    return lambda files: write_files(tmp_path, files)
