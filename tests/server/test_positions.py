"""Columns, line endings and URIs, as every kind of client has them."""

import pytest

from server.client import Client, numbers, span
from support import BIN


@pytest.fixture(scope="module", params=["utf-8", "utf-16", "utf-32"])
def counting(request):
    """A client, and how it measures a text."""
    encodings = ["an-unknown-one", request.param, "utf-16"]
    codec, size = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}[
        request.param
    ]
    with Client([BIN / "ratls"]) as client:
        client.initialize(capabilities={"general": {"positionEncodings": encodings}})
        assert client.capabilities["positionEncoding"] == request.param
        yield client, lambda text: len(text.encode(codec)) // size


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_columns_after_wide_characters(counting, root, newline):
    client, units = counting
    before = "say('é😀'); "
    at = units(before)
    uri = client.open(
        f"{root}/a.rat", newline.join(["# é😀", "let ab = 7;", f"{before}zz + ab", ""])
    )
    assert [numbers(d["range"]) for d in client.diagnostics(uri)] == [(2, at, 2, at + 2)]
    assert numbers(client.about("hover", uri, 2, at + 5)["range"]) == (2, at + 5, 2, at + 7)
    assert client.about("semanticTokens/full", uri)["data"][-5:-2] == [0, at + 5, 2]
    client.change(uri, "ab", span(2, at, 2, at + 2))
    assert client.diagnostics(uri) == []
    assert client.run(uri, span(2, at, 2, at + 7))["value"] == "14"
    edits = client.about("rename", uri, 1, 4, newName="c")["changes"][uri]
    assert [edit["range"]["start"]["character"] for edit in edits] == [4, at, at + 5]


@pytest.mark.parametrize("character", ["\f", "\v", "\x85", "\u2028", "\u2029"])
def test_only_cr_and_lf_end_a_line(client, root, character):
    uri = client.open(f"{root}/a.rat", f"# a{character}b\n1 + 2\n")
    client.change(uri, "40", span(1, 0, 1, 1))
    assert client.run(uri)["value"] == "42"


@pytest.mark.parametrize("column", [6, 999, 2**31 - 1, 2**53])
def test_a_long_column_is_the_end_of_its_line(client, root, column):
    uri = client.open(f"{root}/a.rat", "1 + 2\r\n+ 100")
    client.change(uri, "0", span(0, column, 0, column))
    client.change(uri, "0", span(column, 0, column, 0))
    assert client.run(uri)["value"] == "1021"


def test_several_changes_in_one_message(client, root):
    uri = client.open(f"{root}/a.rat", "zz")
    changes = [
        {"text": "1"},
        {"text": "+\n2", "range": span(0, 1, 0, 1)},
        {"text": "3", "range": span(1, 0, 1, 0)},
    ]
    client.notify(
        "textDocument/didChange",
        {"textDocument": {"uri": uri, "version": 2}, "contentChanges": changes},
    )
    assert client.run(uri)["value"] == "33"


@pytest.mark.parametrize(
    ("folder", "spelling"),
    [
        ("a b", "a%20b"),
        ("c#", "c%23"),
        ("é", "%C3%A9"),
        ("é", "%c3%a9"),
        ("é", "é"),
        ("a%20b", "a%2520b"),
        ("x+y", "x%2By"),
    ],
)
def test_the_clients_spelling_of_a_folder(client, root, write, folder, spelling):
    write({f"{folder}/my/f.rat": "function (n); n"})
    uri = client.open(f"{root}/{spelling}/my/g.rat", "use my f; f(1, 2)")
    client.await_rules(uri, "argument-count")
    assert client.about("definition", uri, 0, 10)[0]["uri"] == f"{root}/{spelling}/my/f.rat"


@pytest.mark.parametrize("drive", ["c%3A", "C:", "c:"])
def test_windows_drives(client, drive):
    callee = client.open(f"file:///{drive}/My%20Files/my/f.rat", "function (n); n + 1")
    uri = client.open(f"file:///{drive}/My%20Files/my/g.rat", "use my f; f(1)")
    assert client.diagnostics(uri) == []
    assert client.about("definition", uri, 0, 10)[0]["uri"] == callee
    assert client.run("file:///C%3a/My Files/my/g.rat")["value"] == "2"
    client.change(uri, "zz")
    client.await_rules(uri, "unknown-name")


def test_an_untitled_buffer(client):
    uri = client.open("untitled:Untitled-1", "use sys abs; let a = abs(-2);\na + zz")
    client.await_rules(uri, "unknown-name")
    assert client.about("definition", uri, 1, 0)[0]["uri"] == uri
    assert client.run(uri, span(1, 0, 1, 1))["value"] == "2"
    assert client.run(uri)["error"]["uri"] == uri
    client.close(uri)
    client.await_rules(uri)
    assert client.about("hover", uri, 0, 0) is None


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_unopened_file_with_a_byte_order_mark(client, root, write, encoding):
    write({"my/f.rat": "function (n); n".encode(encoding)})
    assert numbers(client.about("definition", f"{root}/my/f.rat", 0, 14)[0]["range"]) == (
        0,
        10,
        0,
        11,
    )


def test_a_buffer_with_a_byte_order_mark(client, root):
    uri = client.open(f"{root}/a.rat", "\ufeff1 + 2")
    assert (client.diagnostics(uri), client.run(uri)["value"]) == ([], "3")
