"""`.ratu` and `.rati` files: diagnostics, completion, definitions and running a test."""

import re

import pytest

from server.client import ResponseError, numbers, position, span
from support import REPOSITORY

HALF = "function (whole);\nwhole / 2\n"


@pytest.fixture
def open_file(client, root, write):
    """Opens a file of a project that has `my/half`. The file is not on the disk."""
    write({"my/half.rat": HALF})
    return lambda name, text: client.open(f"{root}/{name}", text, "rat-test")


def marked(text, diagnostics):
    """Each diagnostic's rule, and the text that it marks."""
    lines = text.splitlines()
    places = ((each["code"], *numbers(each["range"])) for each in diagnostics)
    return [f"{rule} {lines[line][start:end]}" for rule, line, start, _, end in places]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("my/half.ratu", "--// Halves.\n--par 3\n3/2\n--arg (1)\n1/2\n--cmd (2)\n1\n", []),
        ("my/half.ratu", "--par 3\nnot [ rat\n", []),
        ("my/half.ratu", "--par 3\n2\n--bogus 1\n", ["syntax --bogus"]),
        ("my/half.ratu", "--par 3\r\n--out all\r\n", ["syntax all"]),
        ("my/half.ratu", "\ufeff--par 3\n3/2\n", []),
        ("my/half.ratu", "3/2\n", ["syntax 3/2"]),
        ("my/half.ratu", "--par zz\n", ["unknown-name zz"]),
        ("my/half.ratu", "--par zz\n--bogus\n", ["unknown-name zz", "syntax --bogus"]),
        ("my/half.ratu", "--par 1, 2\n", ["argument-count 1, 2"]),
        ("my/half.ratu", "--par\n", ["argument-count --par"]),
        ("my/half.ratu", "--par 1 +\n", ["syntax +"]),
        ("my/gone.ratu", "--par 1\n", ["unknown-function --par 1"]),
        ("my/all.rati", "--arg half(half(1))\n", []),
        ("my/all.rati", "--arg 1 + 1\n", ["unknown-function --arg 1 + 1"]),
        ("a.rati", "--arg half(1)\n", ["unknown-name half"]),
        ("a.rati", "--arg let a = 1; a\n--arg a\n", ["unknown-name a"]),
        ("a.rati", """--cmd -my "half(length('\\"') + zz)"\n""", ["unknown-name zz"]),
        ("a.rati", "--cmd -\n--in\nlet a = 1;\na + zz\n", ["unknown-name zz"]),
        ("a.rati", "--cmd my/half.rat zz\n", ["unknown-name zz"]),
        ("a.rati", "--cmd gone.rat 1\n", ["unknown-function gone.rat"]),
        ("a.rati", "--cmd a\0.rat\n", ["unknown-function a\0.rat"]),
        ("a.rati", "--cmd my/half.rat 1 2\n", ["argument-count my/half.rat"]),
        ("a.rati", "--cmd -bogus 1\n", ["syntax --cmd -bogus 1"]),
        ("a.rati", "--cmd '1\n", ["syntax '1"]),
        ("a.rati", "--arg zz\n--rv 1\n--arg 1 +\n--rv 1\n--cmd -bogus 1\n--rv 1\n", []),
        ("a.rati", "--arg yy\n--rv 0\n--arg zz\n--rv 1\n", ["unknown-name yy"]),
        ("a.rati", "--arg zz\n--rv\n", ["syntax --rv"]),
    ],
)
def test_diagnostics(client, open_file, name, text, expected):
    assert marked(text, client.diagnostics(open_file(name, text))) == expected


def test_related_places(client, root, open_file):
    uri = open_file("my/a.rati", "--arg let a = 1; let a = 2; half(a, a)\n")
    places = [each["relatedInformation"][0]["location"] for each in client.diagnostics(uri)]
    assert (places[0]["uri"], numbers(places[0]["range"])) == (uri, (0, 10, 0, 11))
    assert places[-1]["uri"] == f"{root}/my/half.rat"


def test_diagnostics_follow_edits_other_files_and_the_settings(client, root, write, open_file):
    write({"my/outer.rat": "use my half; half(1)"})
    uri = open_file("a.rati", "--arg use my outer; length(outer())\n")
    client.await_rules(uri, "wrong-type")
    callee = client.open(f"{root}/my/half.rat", "function (whole); list[whole]")
    client.await_rules(uri)
    client.close(callee)
    client.await_rules(uri, "wrong-type")
    client.change(uri, "--arg use my later; later()\n--bogus\n")
    client.await_rules(uri, "unknown-function", "syntax")
    write({"my/later.rat": "function (a); a"})
    client.await_rules(uri, "argument-count", "syntax")
    write({"rat.toml": 'exclude = ["a.rati"]'})
    client.await_rules(uri, "syntax")
    client.close(uri)
    client.await_rules(uri)


def labels(client, open_file, text, **more):
    lines = text.split("\n")
    uri = open_file("my/half.ratu", text)
    found = client.about("completion", uri, len(lines) - 1, len(lines[-1]), **more)
    return found and " ".join(item["label"] for item in found["items"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("--", "--par --arg --cmd"),
        ("--par 1\n--o", "--par --arg --cmd --in --rv --out --err"),
        ("--par 1\n--err h", "exact has re"),
        ("--par 1\nle", ""),
        ("--// le", ""),
    ],
)
def test_completion(client, open_file, text, expected):
    assert labels(client, open_file, text) == expected


def test_completion_offers_every_directive_of_the_reader(client, open_file):
    (unknown,) = client.diagnostics(open_file("a.rati", "--arg 1\n--bogus"))
    known = re.findall(r"--\w+", unknown["message"].partition("there are")[2])
    assert labels(client, open_file, "--par 1\n").split() == known


def test_completion_replaces_the_dashes(client, open_file):
    item, *_ = client.about("completion", open_file("a.rati", "--p"), 0, 3)["items"]
    assert item["textEdit"] == {"range": span(0, 0, 0, 3), "newText": "--par"}


def test_a_minus_sign_brings_no_list(client, root, open_file):
    dash = {"context": {"triggerKind": 2, "triggerCharacter": "-"}}
    assert labels(client, open_file, "--par 1\n-", **dash) is None
    assert "--rv" in labels(client, open_file, "--par 1\n--", **dash)
    assert client.about("completion", client.open(f"{root}/a.rat", "1 -"), 0, 3, **dash) is None


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("my/half.ratu", "--p$0ar 3", "my/half.rat"),
        ("my/half.ratu", "--par ha$0lf(3)", "my/half.rat"),
        ("my/half.ratu", "--par ha$0lf(3, ", "my/half.rat"),
        ("my/half.ratu", "--par len$0gth('a')\n--rv 1", "auto/length.rat"),
        ("my/half.ratu", "--par 3\nha$0lf", None),
        ("a.rati", "--a$0rg length('a')", None),
        ("a.rati", "--arg use my half as h; $0h(1)", "my/half.rat"),
        ("a.rati", '--cmd -dec2 -my "ha$0lf(1)"', "my/half.rat"),
        ("a.rati", "--cmd my/ha$0lf.rat 1", "my/half.rat"),
        ("a.rati", "--cmd go$0ne.rat", None),
    ],
)
def test_definition(client, open_file, name, text, expected):
    before = text.partition("$0")[0].split("\n")
    uri = open_file(name, text.replace("$0", ""))
    found = client.about("definition", uri, len(before) - 1, len(before[-1]))
    assert (found and "/".join(found[0]["uri"].split("/")[-2:])) == expected


def test_the_definition_of_a_variable(client, open_file):
    uri = open_file("a.rati", "--arg 1\n--arg let a = 1; a")
    assert client.about("definition", uri, 1, 17) == [{"uri": uri, "range": span(1, 10, 1, 11)}]


def run_lens(client, lens):
    command = lens["command"]
    params = {"command": command["command"], "arguments": command["arguments"]}
    result = client.request("workspace/executeCommand", params)
    shown = client.notification("window/showMessage")
    return result["passed"], shown["type"], shown["message"]


def test_the_lenses_run_unsaved_tests_with_no_plug_in(start, root, write):
    write({"my/half.rat": "0", "my/half.ratu": "--par 1\n0\n"})
    client = start().initialize([root])
    client.open(f"{root}/my/half.rat", HALF)
    uri = client.open(f"{root}/my/half.ratu", "--par 3\n3/2\n\n--par 4\n3\n--par 5\n--bogus\n")
    good, bad = client.about("codeLens", uri)
    assert [numbers(lens["range"]) for lens in (good, bad)] == [(0, 0, 0, 7), (3, 0, 3, 7)]
    assert good["command"]["command"] in client.capabilities["executeCommandProvider"]["commands"]
    assert run_lens(client, good) == (True, 3, "Test passed")
    failure = "Test failed: Standard output differs at line 1\nExpected: 3\nGot: 2"
    assert run_lens(client, bad) == (False, 1, failure)

    client.change(uri, "--par 3\n3/2\n--bogus 1\n")
    passed, _, message = run_lens(client, good)
    assert (passed, "unknown directive `--bogus`" in message) == (False, True)
    client.change(uri, "")
    assert run_lens(client, bad) == (False, 1, "Test failed: There is no test on this line")


def test_an_endless_test_can_be_cancelled(client, open_file):
    (lens,) = client.about("codeLens", open_file("a.rati", "--arg loop { }\n"))
    number = client.ask("workspace/executeCommand", lens["command"])
    client.about("codeLens", lens["command"]["arguments"][0]["uri"])
    client.notify("$/cancelRequest", {"id": number})
    with pytest.raises(ResponseError, match="Cancelled"):
        client.answer(number)


@pytest.mark.parametrize(
    "arguments",
    [[], [{"uri": "file:///a.rati"}], [{"uri": "untitled:1", "range": span(0, 0, 0, 0)}]],
)
def test_a_bad_argument_for_running(client, arguments):
    with pytest.raises(ResponseError) as caught:
        client.request(
            "workspace/executeCommand", {"command": "rat.runTest", "arguments": arguments}
        )
    assert caught.value.code == -32602


@pytest.mark.parametrize("name", ["my/half.ratu", "A.RATI", "rat.toml", "untitled"])
def test_no_other_request_reads_it_as_rat(client, open_file, name):
    text = "let a = 1+1;\nlength(a,\na)"
    uri = (
        client.open("untitled:1", text, "rat-test") if name == "untitled" else open_file(name, text)
    )
    whole = span(0, 0, 3, 0)
    params = {
        "position": position(1, 7),
        "positions": [position(1, 7)],
        "range": whole,
        "newName": "b",
        "options": {"tabSize": 4, "insertSpaces": True},
    }
    contexts = {"references": {"includeDeclaration": True}, "codeAction": {"diagnostics": []}}
    features = """hover signatureHelp references documentHighlight documentSymbol foldingRange
        prepareCallHierarchy semanticTokens/full inlayHint selectionRange formatting codeAction
        prepareRename rename"""
    for feature in features.split():
        assert client.about(feature, uri, **params, context=contexts.get(feature)) is None


def test_a_test_file_has_no_selection_to_run(client, open_file):
    with pytest.raises(ResponseError):
        client.run(open_file("a.rati", "1"))


def test_typing_a_test_file(client, open_file):
    text = "--par 1, 'é😀'\n--err re\n(a\n--cmd -my \"half(1)\" x\\ y\n--cmd -\n--in\nlet a = (\n"
    uri = open_file("my/half.ratu", "")
    for end in range(len(text) + 1):
        client.change(uri, text[:end])
        client.diagnostics(uri)
        for feature in ("completion", "definition", "codeLens"):
            client.about(feature, uri, text.count("\n", 0, end), 999)
    assert "Traceback" not in client.log


def test_our_own_test_files_have_no_errors(client):
    paths = sorted(
        path
        for folder in ("examples", "stdlib")
        for path in (REPOSITORY / folder).rglob("*.rat[ui]")
    )
    assert paths
    for path in paths:
        uri = client.open(path.as_uri(), path.read_text("utf-8"))
        assert [each for each in client.diagnostics(uri) if each["severity"] == 1] == [], path
        client.close(uri)
