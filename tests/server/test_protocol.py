"""Every request gets one answer, whatever goes wrong."""

import sys

import pytest

from ratlang.project.module import BUNDLED_ROOT
from server.client import ResponseError, position, span

# The real server, with further handlers that misbehave.
FAULTY = """
import gc
from concurrent.futures import Future
from ratls.server.handlers.lifecycle import handlers
from ratls.server.main import serve

handlers.on("textDocument/declaration")(lambda *_: 1 / 0)
handlers.on("textDocument/willSave")(lambda *_: 1 / 0)
handlers.on("textDocument/implementation")(lambda *_: object())
handlers.on("textDocument/typeDefinition")(lambda *_: print("stray words", flush=True))
handlers.on("textDocument/moniker")(
    lambda *_: [gc.collect(), sum(isinstance(each, Future) for each in gc.get_objects())][1]
)
serve()
"""


def code_of(request, *arguments, **more):
    with pytest.raises(ResponseError) as caught:
        request(*arguments, **more)
    return caught.value.code


def test_faults_in_handlers(start):
    client = start(sys.executable, "-c", FAULTY).initialize()
    uri = client.open("untitled:1", "1")
    client.notify("textDocument/willSave", {"textDocument": {"uri": uri}, "reason": 1})
    assert code_of(client.about, "declaration", uri, 0, 0) == -32603
    assert client.log.count("ZeroDivisionError") == 2
    assert code_of(client.about, "implementation", uri, 0, 0) == -32603
    assert client.about("typeDefinition", uri, 0, 0) is None
    assert "stray words" in client.log

    futures = client.about("moniker", uri, 0, 0)
    for number in range(200):
        client.change(uri, str(number))
    assert client.run(uri)["value"] == "199"
    assert client.about("moniker", uri, 0, 0) <= futures + 1


def test_requests_at_the_wrong_time(start):
    client = start()
    assert code_of(client.about, "hover", "untitled:1", 0, 0) == -32002
    client.initialize()
    assert code_of(client.initialize) == -32600
    run = client.start_run(client.open("untitled:1", "loop { }"))
    assert client.request("shutdown", {}) is None
    assert code_of(client.answer, run) == -32800
    assert code_of(client.about, "hover", "untitled:1", 0, 0) == -32600


def test_a_sparse_or_newer_client(start, tmp_path):
    (tmp_path / "my").mkdir()
    (tmp_path / "my/zork.rat").touch()
    capabilities = {
        "textDocument": {"hover": {"contentFormat": ["html", "markdown"]}, "rename": [], "new": 1},
        "workspace": {"symbol": {"symbolKind": {"valueSet": [1, 99]}}},
    }
    client = start()
    client.request(
        "initialize", {"capabilities": capabilities, "rootPath": str(tmp_path), "trace": "compact"}
    )
    client.send({"method": "initialized"})
    assert client.request("workspace/symbol", {"query": "zork"})[0]["name"] == "zork"


@pytest.mark.parametrize(
    "params",
    [
        None,
        [],
        5,
        {},
        {"textDocument": {"uri": "untitled:1"}, "position": position(-1, 0)},
        {"textDocument": 1, "position": "x"},
    ],
)
def test_malformed_parameters(client, params):
    assert code_of(client.request, "textDocument/hover", params) == -32602
    client.notify("textDocument/didChange", params)


def test_unknown_methods(client):
    client.notify("$/unknown")
    client.notify("$/cancelRequest", {"id": "unknown"})
    assert code_of(client.request, "unknown") == -32601


@pytest.mark.parametrize(
    ("body", "code"), [(b"[]", -32600), (b'{"id": {}, "method": "shutdown"}', -32600)]
)
def test_what_is_not_a_message(client, body, code):
    client.send(body)
    assert code_of(client.answer, None) == code


def test_broken_json(start):
    client = start().initialize()
    client.send(b"{")
    assert code_of(client.answer, None) == -32700
    assert client.request("shutdown") is None


def test_an_edits_diagnostics_come_before_later_answers(client, root):
    uri = client.open(f"{root}/a.rat", "1")
    client.change(uri, "zz")
    client.about("hover", uri, 0, 0)
    assert client.published[uri]["version"] == 2


def test_superseded_work_is_dropped(client, root):
    uri = client.open(f"{root}/a.rat", "1;" * 3000)
    client.diagnostics(uri)
    before = client.publications
    for _ in range(100):
        client.change(uri, "1;", span(0, 0, 0, 0))
    client.diagnostics(uri)
    assert client.publications - before < 50


AT_A_POSITION = [
    "hover",
    "definition",
    "completion",
    "signatureHelp",
    "documentHighlight",
    "prepareCallHierarchy",
]
OF_THE_FILE = ["documentSymbol", "foldingRange", "semanticTokens/full", "codeLens"]


@pytest.mark.parametrize("name", ["auto/input.rat", "sys/abs.rat"])
def test_typing_a_bundled_file(client, root, name):
    """tests/ide types all of them, without the protocol."""
    uri = client.open(f"{root}/{name}", "")
    at = (0, 0)
    for character in (BUNDLED_ROOT / name).read_text("utf-8"):
        client.change(uri, character, span(*at, *at))
        at = (at[0] + 1, 0) if character == "\n" else (at[0], at[1] + 1)
        here = {"position": position(*at)}
        requests = {
            **dict.fromkeys(AT_A_POSITION, here),
            **{feature: {} for feature in OF_THE_FILE},
            "references": {**here, "context": {"includeDeclaration": True}},
            "codeAction": {"range": span(*at, *at), "context": {"diagnostics": []}},
            "inlayHint": {"range": span(0, 0, *at)},
            "selectionRange": {"positions": [position(*at)]},
            "formatting": {"options": {"tabSize": 4, "insertSpaces": True}},
        }
        asked = [
            client.ask(f"textDocument/{f}", {"textDocument": {"uri": uri}, **more})
            for f, more in requests.items()
        ]
        for number in [*asked, client.start_run(uri, span(*at, *at), timeout=0.5)]:
            client.answer(number)
        try:
            client.about("rename", uri, *at, newName="renamed")
        except ResponseError as error:
            assert error.code == -32803  # noqa: PT017
    assert client.diagnostics(uri) == []
