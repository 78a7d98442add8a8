"""Each answer fits what the client said that it can do, down to a client that says nothing."""

import pytest

from server.client import Client, numbers, span
from support import BIN

RICH = {
    "workspace": {
        "inlayHint": {"refreshSupport": True},
        "semanticTokens": {"refreshSupport": True},
        "codeLens": {"refreshSupport": False},
    },
    "textDocument": {
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
        "completion": {
            "completionItem": {"snippetSupport": True, "documentationFormat": ["markdown"]},
            "completionItemKind": {"valueSet": list(range(1, 26))},
        },
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "foldingRange": {"rangeLimit": 1},
        "hover": {"contentFormat": ["markdown"]},
        "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1]}},
        "rename": {"prepareSupport": True},
        "signatureHelp": {
            "signatureInformation": {
                "activeParameterSupport": True,
                "parameterInformation": {"labelOffsetSupport": True},
            }
        },
    },
}
SCALE = "# Scales.\n# @type (Rat, Rat) -> Rat\nfunction (amount, factor);\namount * factor\n"


@pytest.fixture(scope="module")
def rich():
    with Client([BIN / "ratls"]) as client:
        yield client.initialize(capabilities=RICH)


@pytest.fixture(scope="module")
def bare():
    with Client([BIN / "ratls"]) as client:
        yield client.initialize()


@pytest.fixture
def uri(root, write):
    write({"my/scale.rat": SCALE})
    return f"{root}/main.rat"


def item(client, uri, text, label):
    """The completion item with this label, at the end of a one-line text."""
    found = client.about("completion", client.open(uri, text), 0, len(text))["items"]
    return next(each for each in found if each["label"] == label)


def nulls(value, path=""):
    """The paths of the nulls in some JSON."""
    if isinstance(value, dict | list):
        members = value.items() if isinstance(value, dict) else enumerate(value)
        return [found for name, each in members for found in nulls(each, f"{path}.{name}")]
    return [path] if value is None else []


@pytest.mark.parametrize(
    "odd",
    [
        {"capabilities": {"notebookDocument": {}}},
        {"capabilities": {"textDocument": {"semanticTokens": {}, "codeAction": 5}, "window": []}},
        {"capabilities": {"general": {"positionEncodings": [{}, 8]}, "workspace": "all"}},
        {"capabilities": [], "clientInfo": {}, "workspaceFolders": [{}, 1], "processId": "me"},
        {},
    ],
)
def test_an_odd_part_does_not_fail_initialize(start, odd):
    client = start()
    assert client.request("initialize", odd)["capabilities"]["positionEncoding"] == "utf-16"
    assert (
        "1/2" in client.about("hover", client.open("untitled:1", "0.5"), 0, 0)["contents"]["value"]
    )


def test_a_capability_beside_an_odd_one_still_counts(start):
    text_document = {"hover": {"contentFormat": ["markdown"]}, "semanticTokens": {}}
    client = start().initialize(
        capabilities={"notebookDocument": {}, "textDocument": text_document}
    )
    found = client.about("hover", client.open("untitled:1", "0.5"), 0, 0)
    assert found["contents"]["kind"] == "markdown"


def test_options_are_announced_only_where_lsp_allows_them(rich, bare):
    assert "quickfix" in rich.capabilities["codeActionProvider"]["codeActionKinds"]
    assert rich.capabilities["renameProvider"] == {"prepareProvider": True}
    assert bare.capabilities["codeActionProvider"] is True
    assert bare.capabilities["renameProvider"] is True


@pytest.mark.parametrize("kind", ["rich", "bare"])
def test_no_answer_holds_a_null(request, kind, uri):
    client = request.getfixturevalue(kind)
    client.open(uri, "use my scale;\nlet a = 1 + 1;\nlet a = scale(a,\n2)")
    answers = {
        "initialize": client.capabilities,
        "diagnostics": client.diagnostics(uri),
        "inlayHint": client.about("inlayHint", uri, range=span(0, 0, 9, 0)),
        "selectionRange": client.about("selectionRange", uri, positions=[span(2, 9, 2, 9)["end"]]),
    }
    for feature in ("documentSymbol", "foldingRange", "codeLens", "semanticTokens/full"):
        answers[feature] = client.about(feature, uri)
    for feature in ("hover", "completion", "signatureHelp", "definition", "prepareCallHierarchy"):
        answers[feature] = client.about(feature, uri, 2, 14)
    assert all(answers.values())
    assert nulls(answers) == []


def test_the_active_parameter(rich, bare, uri):
    for client, label in [(rich, [14, 20]), (bare, "factor")]:
        found = client.about("signatureHelp", client.open(uri, "use my scale; scale(1, "), 0, 23)
        (signature,) = found["signatures"]
        active = signature.get("activeParameter", found["activeParameter"])
        assert signature["parameters"][active]["label"] == label


def test_no_parameter_is_active_past_the_last(rich, uri):
    found = rich.about("signatureHelp", rich.open(uri, "use my scale; scale(1, 2, "), 0, 26)
    (signature,) = found["signatures"]
    assert (signature["label"], signature["parameters"]) == ("scale(amount, factor)", [])


@pytest.mark.parametrize(
    ("text", "new_text"),
    [
        ("", "use my scale;\nscale"),
        ("sc", "use my scale;\nscale"),
        ("use sys abs;sc", " use my scale;scale"),
    ],
)
def test_a_use_at_the_cursor_is_part_of_the_main_edit(bare, uri, text, new_text):
    found = item(bare, uri, text, "scale")
    assert (found["textEdit"]["newText"], found["filterText"]) == (new_text, "scale")
    assert "additionalTextEdits" not in found


def test_a_use_elsewhere_is_an_edit_of_its_own(bare, uri):
    found = item(bare, uri, "1 + sc", "scale")
    assert found["textEdit"] == {"range": span(0, 4, 0, 6), "newText": "scale"}
    assert found["additionalTextEdits"] == [
        {"range": span(0, 0, 0, 0), "newText": "use my scale;\n"}
    ]


def test_a_call_is_written_out_only_as_a_snippet(rich, bare, uri):
    found = item(rich, uri, "sc", "scale")
    assert found["textEdit"]["newText"] == "use my scale;\nscale(${1:amount}, ${2:factor})$0"
    assert found["insertTextFormat"] == 2
    assert "insertTextFormat" not in item(bare, uri, "sc", "scale")
    assert item(rich, uri, "use my sc", "scale")["textEdit"]["newText"] == "scale"


def test_an_items_signature_stands_once(rich, bare, uri):
    found = item(rich, uri, "sc", "scale")
    assert found["detail"] == "my/scale(amount, factor)"
    assert found["documentation"]["value"] == "```rat\n# (Rat, Rat) -> Rat\n```\n\nScales."
    assert rich.request("completionItem/resolve", found) == found
    assert item(bare, uri, "sc", "scale")["documentation"] == "# (Rat, Rat) -> Rat\n\nScales."


def test_completion_kinds(rich, bare, uri):
    constant, variable = 21, 6
    assert item(rich, uri, "let zz = 1; z", "zz")["kind"] == constant
    assert item(bare, uri, "let zz = 1; z", "zz")["kind"] == variable


def test_a_key_is_completed_inside_its_quotes(rich, uri):
    text = "use std lookup; lookup(list[list['in stock', 1]], 'in s"
    edit = item(rich, uri, text, "in stock")["textEdit"]
    assert (edit["range"]["start"]["character"], edit["newText"]) == (len(text) - 4, "in stock")


def test_hover_formats(rich, bare, uri):
    found = [each.about("hover", each.open(uri, "0.5"), 0, 0)["contents"] for each in (rich, bare)]
    assert found == [
        {"kind": "markdown", "value": "```rat\n1/2 = 0.5\n```"},
        {"kind": "plaintext", "value": "1/2 = 0.5"},
    ]


def test_the_optional_parts_of_a_diagnostic(rich, bare, uri):
    text = "use sys abs; let a = 1; let a = 2; a"
    fields = [
        {field for each in client.diagnostics(client.open(uri, text)) for field in each}
        for client in (rich, bare)
    ]
    assert fields[0] - fields[1] == {"tags", "relatedInformation"}


def test_a_note_is_information(bare, uri, write):
    write({"rat.toml": '[rules]\nunused-name = "note"'})
    assert [each["severity"] for each in bare.diagnostics(bare.open(uri, "let a = 1; 2"))] == [3]


def test_the_limit_on_folds(rich, bare, uri):
    text = "loop {\n1\n};\nloop {\n2\n}"
    assert [len(each.about("foldingRange", each.open(uri, text))) for each in (rich, bare)] == [
        1,
        2,
    ]


def test_only_a_header_encloses_other_symbols(rich, uri):
    """Sticky scroll pins the first line of every symbol that is around the view."""
    body = "use sys abs;\nlet a = 1;\nabs(a)\n"
    script, variable = rich.about("documentSymbol", rich.open(uri, body))
    assert (script["name"], numbers(script["range"]), variable["name"]) == ("main", (0,) * 4, "a")
    (function,) = rich.about("documentSymbol", rich.open(uri, f"function ();\n{body}"))
    assert numbers(function["range"]) == (0, 0, 4, 0)
    assert [each["name"] for each in function["children"]] == ["a"]


def refreshes(client, uri):
    """The requests to refresh that have come by now, or that editing the file itself brings."""
    for _ in range(2):  # what the first edit brings comes before the second's diagnostics
        client.change(uri, "", span(0, 0, 0, 0))
        client.diagnostics(uri)
    found = [each for each in client.received if each.get("method", "").endswith("/refresh")]
    client.received.clear()
    return found


@pytest.mark.parametrize("where", ["buffer", "disk"])
def test_a_change_in_another_file_refreshes_the_view(start, uri, root, write, where):
    client = start().initialize([root], RICH)
    client.diagnostics(client.open(uri, "use my scale; scale(1, 2)"))
    assert refreshes(client, uri) == []
    changed = "function (size); size"
    if where == "buffer":
        client.open(f"{root}/my/scale.rat", changed)
    else:
        write({"my/scale.rat": changed})
    for view in ("inlayHint", "semanticTokens"):
        request = client.take(lambda m, view=view: m.get("method") == f"workspace/{view}/refresh")
        assert "params" not in request
    (hint,) = client.about("inlayHint", uri, range=span(0, 0, 1, 0))
    assert hint["label"] == "size:"
    assert refreshes(client, uri) == []


def test_a_client_that_cannot_refresh_is_not_asked_to(bare, uri, write):
    bare.diagnostics(bare.open(uri, "use my scale; scale(1, 2)"))
    write({"my/scale.rat": "function (size); size"})
    bare.await_rules(uri, "argument-count")
    assert refreshes(bare, uri) == []


def test_hidden_files_are_no_workspace_symbols(bare, uri, root, write, tmp_path):
    write({"my/.scale.rat": "1"})
    (tmp_path / "my/.#scale.rat").symlink_to("user@machine.1234")  # Emacs's lock
    bare.open(uri, "1")
    found = bare.request("workspace/symbol", {"query": "scale"})
    uris = [each["location"]["uri"] for each in found]
    assert [each for each in uris if each.startswith(root)] == [f"{root}/my/scale.rat"]


def test_a_completed_call_opens_signature_help_where_the_client_can(start, root):
    command = "editor.action.triggerParameterHints"
    snippets = {"textDocument": {"completion": {"completionItem": {"snippetSupport": True}}}}
    listed = {"experimental": {"commands": {"commands": [command]}}}

    def command_of(client, text, label):
        uri = client.open(f"{root}/a.rat", text)
        items = client.about("completion", uri, 0, len(text))["items"]
        client.close(uri)
        item = next(each for each in items if each["label"] == label)
        return item.get("command", {}).get("command")

    client = start().initialize([root], snippets | listed)
    assert command_of(client, "pow_mo", "pow_mod") == command
    assert command_of(client, "sa", "say") == command
    assert command_of(client, "show_use", "show_used") is None
    assert command_of(client, "use sys modul", "modulo") is None
    assert command_of(start().initialize([root], snippets), "pow_mo", "pow_mod") is None
