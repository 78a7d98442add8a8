"""A `@property` in the editor: its lens, its counterexample, and its names."""

from server.client import position, span

TEXT = """\
# @type (List[Int]) -> List[Int]
#  @property f(L) == L
# @property f(f(L)) == L
# @example f(list[1/3]) => list[0.3] within 0.01
function (L);
reverse(L)
"""
KEEP = "Keep the counterexample as an @example"


def execute(client, command):
    return client.request(
        "workspace/executeCommand", {key: command[key] for key in ("command", "arguments")}
    )


def keep_action(client, uri, line):
    found = client.about(
        "codeAction", uri, range=span(line, 3, line, 3), context={"diagnostics": []}
    )
    return next((action for action in found if action["title"] == KEEP), None)


def test_the_lenses_judge_the_unsaved_text(client, root):
    uri = client.open(f"{root}/my/f.rat", TEXT)
    commands = [lens["command"] for lens in client.about("codeLens", uri)]
    assert [each["title"] for each in commands[:3]] == ["Run property"] * 2 + ["Run example"]
    failed, passed, example = (execute(client, each) for each in commands[:3])
    assert (failed["passed"], failed["kind"], failed["actual"]) == (False, "error", "list[1, 0]")
    assert failed["inline"].startswith("Property failed. Counterexample: L = list[0, 1]")
    assert (passed["passed"], passed["inline"]) == (True, "Property passed")
    assert passed["range"] == span(2, 12, 2, 24)
    assert not example["passed"]
    assert "difference: 1/30" in example["full"]


def test_an_endless_case_is_named(client, root):
    text = "# @type (Bool) -> Bool\n# @property f(b)\nfunction (b); b || (if 1 { loop { 1 } })"
    uri = client.open(f"{root}/my/f.rat", text)
    for seconds in (2, 20, 200):  # a loaded machine may need a while to import Hypothesis
        result = client.run(uri, span(1, 0, 1, 0), details=True, timeout=seconds, token=1)
        if "while trying" in result["inline"]:
            break
    assert (result["kind"], result["passed"], result["output"]) == ("timeout", False, "")
    assert "while trying b = 0" in result["inline"]


def test_the_counterexample_is_kept_with_one_action(start, root):
    client = start().initialize([root], {"workspace": {"applyEdit": True}})
    uri = client.open(f"{root}/my/f.rat", TEXT.replace("\n", "\r\n"))
    assert keep_action(client, uri, 3) is None
    line = "@example let L = list[0, 1]; f(L) == L => 1"
    assert execute(client, keep_action(client, uri, 1)) == {"example": line}
    [edit] = client.notification("workspace/applyEdit")["edit"]["changes"][uri]
    assert edit == {"range": span(3, 48, 3, 48), "newText": f"\r\n# {line}"}

    client.change(uri, edit["newText"], edit["range"])
    assert client.run(uri, span(4, 0, 4, 0), details=True)["passed"] is False
    execute(client, keep_action(client, uri, 1))
    assert "already" in client.notification("window/showMessage")["message"]
    assert execute(client, keep_action(client, uri, 2)) == {"example": None}
    assert "passed" in client.notification("window/showMessage")["message"]


def test_a_parameter_in_a_property_is_that_of_the_function(client, root):
    uri = client.open(f"{root}/my/f.rat", TEXT)
    [place] = client.about("definition", uri, position=position(1, 15))
    assert place["range"] == span(4, 10, 4, 11)
    assert "L" in client.about("hover", uri, position=position(1, 15))["contents"]["value"]


def test_a_half_typed_property(client, root):
    line = "# @property let c = f(first, 1); each i in 'a' { c } == list[second]"
    head, tail = "# @type (Int, Int) -> Int\n", "\nfunction (first, second);\nfirst + second"
    uri = client.open(f"{root}/my/f.rat", "")
    for length in range(len("# @property"), len(line) + 1):
        client.change(uri, head + line[:length] + tail)
        for feature in ("hover", "signatureHelp", "documentHighlight", "definition"):
            client.about(feature, uri, 1, length)
        for feature in ("semanticTokens/full", "codeLens"):
            client.about(feature, uri)
        offered = client.about("completion", uri, 1, length)
        if line[:length].endswith("list[se"):
            assert "second" in [item["label"] for item in offered["items"]]
