"""Large and absurd programs, under a cap of 2 GB."""

import sys

import pytest

from server.client import Client, span
from support import BIN, write_files

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the cap is Linux's")


@pytest.fixture(scope="module")
def capped():
    with Client(["sh", "-c", 'ulimit -v 2097152 && exec "$0"', BIN / "ratls"]) as client:
        yield client.initialize()
        assert client.log == ""


def ask_around(client, uri):
    for feature in ("hover", "definition", "completion", "signatureHelp"):
        client.about(feature, uri, 0, 3)
    for feature in ("documentSymbol", "foldingRange", "semanticTokens/full", "codeLens"):
        client.about(feature, uri)
    client.about("inlayHint", uri, range=span(0, 0, 1, 0))
    client.about("selectionRange", uri, positions=[{"line": 0, "character": 150}])
    client.about("codeAction", uri, range=span(0, 0, 0, 0), context={"diagnostics": []})
    client.about("formatting", uri, options={"tabSize": 4, "insertSpaces": True})


REFUSED_AS_TYPED = {
    "parentheses": ("(" * 100_000 + "1" + ")" * 100_000, "nested too deeply"),
    "blocks": ("if 1 {" * 50_000, "nested too deeply"),
    "prefixes": ("-" * 100_000 + "1", "nested too deeply"),
    "size": ("1;" * 5_000_000, "too large"),
    "literal": ("1e999999999", "too large"),
}
REFUSED_AS_RUN = {
    "recursion": ("function f(); f() + 1", "Recursion is too deep"),
    "lazy": ("let a = lazy a + 1; a", "Recursion is too deep"),
    "power": ("9^9^9^9", "too large"),
    "factorial": ("use std factorial; factorial(10^12)", "too large"),
    "exp": ("use std exp; exp(1e22, 1)", "too large"),
    "growth": ("mutable L = 'a'; loop { update L = catenate(L, L) }", "too l"),
}
ACCEPTED = {
    "sum": ("+".join(["1"] * 10_000), "10000"),
    "list": (f"length(list[{'1,' * 200_000}])", "200000"),
    "arms": ("case 2999 {" + "".join(f"{n} => {n};" for n in range(3000)) + "}", "2999"),
    "nesting": (
        "mutable a = 0;" + "loop {" * 100 + "update a = 7" + "; break }" * 100 + "; a",
        "7",
    ),
    "digits": ("9" * 10_000 + " > 0", "1"),
    "calls": (
        "# @example script(100000) => 0\nfunction f(n); if n == 0 { 0 } else { 1 + f(n - 1) }",
        "100000",
    ),
}


@pytest.mark.parametrize("name", REFUSED_AS_TYPED)
def test_refused_as_it_is_typed(capped, name):
    text, words = REFUSED_AS_TYPED[name]
    uri = capped.open("untitled:1", text)
    (diagnostic,) = capped.diagnostics(uri)
    assert words in diagnostic["message"]
    assert words in capped.run(uri, timeout=60)["error"]["message"]
    ask_around(capped, uri)
    capped.change(uri, "1", span(0, 0, 1, 0))
    assert capped.diagnostics(uri) == []


@pytest.mark.parametrize("name", REFUSED_AS_RUN)
def test_refused_as_it_runs(capped, name):
    text, words = REFUSED_AS_RUN[name]
    uri = capped.open("untitled:1", text)
    ask_around(capped, uri)
    assert words in capped.run(uri, timeout=60)["error"]["message"]


@pytest.mark.parametrize("name", ACCEPTED)
def test_accepted(capped, name):
    text, value = ACCEPTED[name]
    uri = capped.open("untitled:1", text)
    assert [each for each in capped.diagnostics(uri) if each["severity"] == 1] == []
    ask_around(capped, uri)
    assert capped.run(uri, timeout=60)["value"] == value


def test_a_long_chain_of_functions(capped, tmp_path):
    files = {f"my/f{n}.rat": f"use my f{n + 1}; f{n + 1}() + 1" for n in range(2000)}
    write_files(tmp_path, files | {"my/f2000.rat": "0"})
    uri = capped.open((tmp_path / "a.rat").as_uri(), "use my f0; f0()")
    assert capped.diagnostics(uri) == []
    assert capped.run(uri, timeout=60)["value"] == "2000"
    capped.close(uri)


def test_edits_that_arrive_while_a_huge_file_is_analysed_are_not_lost(capped):
    huge = "mutable n = 0;\n" + "each x in 'ab' { update n = n + x };\n" * 5000 + "n"
    uri, other = capped.open("untitled:huge", huge), capped.open("untitled:other", "1")
    capped.change(uri, f"{huge} + m")
    capped.change(other, "length('')")
    assert "length" in capped.about("hover", other, 0, 0)["contents"]["value"]
    assert [found["code"] for found in capped.diagnostics(uri)] == ["unknown-name"]
    capped.close(uri)
    capped.close(other)
