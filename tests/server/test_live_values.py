"""Live values, as a client sees them."""

import re

import pytest

from server.client import ResponseError, position, span

REFRESHING = {"workspace": {"inlayHint": {"refreshSupport": True}}}
REFRESH = "workspace/inlayHint/refresh"
EVERYTHING = span(0, 0, 10**6, 0)
LONG_CALL = "3^(10^8) / 7^(10^8)"  # holds the GIL for much longer than a run may take


def switch(client, uri, on=True, **options):
    params = {"command": "rat.liveValues", "arguments": [{"uri": uri, "on": on, **options}]}
    return client.request("workspace/executeCommand", params)


def ask_for_hints(client, uri):
    params = {"textDocument": {"uri": uri}, "range": EVERYTHING}
    return client.ask("textDocument/inlayHint", params)


def hints(client, uri):
    return [hint for hint in client.answer(ask_for_hints(client, uri)) if not hint.get("kind")]


def await_refresh(client):
    client.take(lambda message: message.get("method") == REFRESH)


def labels(client, uri):
    return [hint["label"] for hint in hints(client, uri)]


@pytest.fixture
def live(client, root):
    """Opens a file with its live values on."""

    def live(text, **options):
        uri = client.open(f"{root}/my/f.rat", text)
        switch(client, uri, **options)
        return uri

    return live


CONTRACT = """\
# @example f(3) => 11/6
function (n);«n = 3»
use std range;
mutable total = 0;
each k in range(1, n) {«k = 3  ×3»
    update total = total + 1 / k«total = 11/6 ≈ 1.83333  ×3»
};
if total > 5 {
    say('large')«not reached»
};
total«11/6 ≈ 1.83333»  # the sum
"""
FILES = [
    CONTRACT,
    "",
    "# only a comment",
    "say('hi');«hi» out('ab');«ab» must(1, 'no')«done»",
    "mutable i = 0; loop { update i = i + 1;«i = 2  ×2» if i > 1 { break«done» } }«×2»",
    "each k in list[1, 2] { };«k = 2  ×2» loop {«×1»\nbreak«done» }",
    "let a = list[1,2]; let b = 'ab'; let c = b;«c = 'ab' = list[97, 98]»",
    "use sys tree_text; length(tree_text(if 1 { 2 }))«10»",
    "use std range;\nuse my broken;«error: In `my/broken`: Expected an expression after `+`»\n1",
    "each k in list[] { k«not reached» }",
    "if 1 { let a = 1«a = 1» }; return a + 1;«2» 3«not reached»",
    "when { 0 => 1;«not reached» 1 => 1 + 1«2» }",
    "let a = lazy must(0, 'forced'); 1 + 1«2»",
    "let a = 1 + 1;«a = 2»\nmust(a > 2, 'too small');«error: too small»\na«not reached»",
    "each k in list[1, list[]] {«k = list[]  ×2»\n k * k«1»«error: …»\n}",
    "use sys attempt; attempt(must(0, 'caught'), 5)«5»",
    "use my absent;«error: …»\n1 + 1",
    "use my fails;\nfails()«error: elsewhere»",
    "use my greet;\ngreet()«hello»",
    "# @example f(1/0/x) => 0«error: …»\nfunction (n);\nn",
    "# @example f(1, 2) => 2\nfunction (...);«args = list[1, 2]»\nlength(args)«2»",
    "# @example f(1 + 1) => 4\nfunction (lazy a);«a = (lazy)»\na + a«4»",
    "function (unread);\n1 + 1«2»",
    "function (a, b);«needs a, b»\na + b",
    "# @example f(3) => 6\nfunction f(n);«n = 3»\nif n < 1 { return 1«1» };\nn * f(n - 1)«6  ×3»",
    "# @example f(2) => 2\nfunction (n);«n = 2»\nuse my f;\nif n > 1 { f(1)«1» } else { n«1» }",
    # Half-typed: what comes before the broken statement runs.
    "let a = 2 * 3;«a = 6»\nlet b = a +\nlet c = 1 + 1",
    "let a = 2 * 3;«a = 6»\neach k in list[1] {\n  say(",
    "use std pi std range;\n1 + 1",
    "use std range;\nuse std ;\nrange(1, 2)«list[1, 2]»",
    "# @example f(3) => 6\nfunction f(n);«n = 3»\nn + 1;«4»\nf(0);\nlet x =",
]


@pytest.mark.parametrize("marked", FILES)
def test_the_hints_of_a_file(client, live, write, marked):
    write({"my/fails.rat": "must(0, 'elsewhere')", "my/greet.rat": "say('hello')"})
    write({"my/broken.rat": "1 +"})
    text = re.sub("«.*?»", "", marked)
    lines = text.split("\n")
    for hint in reversed(hints(client, live(text))):
        line, column = hint["position"]["line"], hint["position"]["character"]
        lines[line] = f"{lines[line][:column]}«{hint['label']}»{lines[line][column:]}"
    shown = "\n".join(lines)
    assert (re.sub("error: [^»]*", "error: …", shown) if "error: …" in marked else shown) == marked


def test_a_tooltip_has_the_first_and_last_values_as_they_were(client, live):
    code = "mutable L = list[]; each k in list[1, 2, 3, 4, 5, 6, 7] { update L = L + k }"
    assert hints(client, live(code))[-2]["tooltip"]["value"].splitlines()[1:-1] == [
        "1: list[1]",
        "2: list[1, 2]",
        "3: list[1, 2, 3]",
        "…",
        "5: list[1, 2, 3, 4, 5]",
        "6: list[1, 2, 3, 4, 5, 6]",
        "7: list[1, 2, 3, 4, 5, 6, 7]",
    ]


@pytest.mark.parametrize(
    ("count", "term", "course"),
    [(8, "k", "▁▂▃▄▅▆▇█"), (4, "1 / (k - 2)", "▁ █▆"), (200, "(-1)^k", "▁█" * 11 + "▁")],
)
def test_a_tooltip_has_the_course_of_a_number(client, live, count, term, course):
    code = f"use std range; each k in range(1, {count}) {{ {term} }}"
    assert hints(client, live(code))[0]["tooltip"]["value"].splitlines()[1] == course


def test_a_tooltip_lays_out_a_matrix(client, live):
    (hint,) = hints(client, live("list[list[1, 1000], list[1/2, 3]]"))
    assert "    list[  1, 1000],\n    list[1/2,    3]" in hint["tooltip"]["value"]


@pytest.mark.every_system
def test_bindings_and_input(client, root):
    uri = client.open(f"{root}/a.rat", "function (a, b);\na + b + length(inp())")
    assert switch(client, uri, bindings={"a": "1"}) == {"needs": ["b"]}
    assert switch(client, uri, bindings={"a": "1", "b": "2"}, stdin="abc\n") == {"needs": []}
    assert labels(client, uri) == ["a = 1, b = 2", "6"]
    switch(client, uri, bindings={"a": "1", "b": "2 +"})
    assert labels(client, uri)[0].startswith("error: The value for `b`: ")


def test_they_are_off_until_asked_for_and_file_by_file(client, root):
    one, other = (client.open(f"{root}/{name}.rat", "1 + 1; length('a')") for name in "ab")
    switch(client, one)
    assert (labels(client, one), labels(client, other)) == (["2", "1"], ["= 2"])
    switch(client, one, on=False)
    assert labels(client, one) == ["= 2"]
    switch(client, one)
    client.close(one)
    assert labels(client, client.open(one, "1 + 1")) == ["= 2"]


def test_the_code_action_turns_them_on_and_off(client, root):
    uri = client.open(f"{root}/a.rat", "length('a')")
    context = {"diagnostics": [], "only": ["source.liveValues"]}
    for title, shown in [("Show live values", ["1"]), ("Hide live values", [])]:
        (action,) = client.about("codeAction", uri, range=span(0, 0, 0, 1), context=context)
        client.request("workspace/executeCommand", action["command"])
        assert (action["title"], labels(client, uri)) == (title, shown)
        assert "from the next edit" in client.notification("window/showMessage")["message"]


def test_bad_arguments(client, root):
    uri, tests = client.open(f"{root}/a.rat", "1"), client.open(f"{root}/a.rati", "")
    for target, options in [(uri, {"on": 1}), (uri, {"stdin": 1}), (tests, {}), (f"{uri}x", {})]:
        with pytest.raises(ResponseError) as caught:
            switch(client, target, **options)
        assert caught.value.code == -32602


def test_a_change_in_a_function_that_it_reaches_renews_them(client, live, root, write):
    write({"my/g.rat": "# @type () -> Int\nuse my h; h()", "my/h.rat": "1"})
    uri = live("use my g; g()")
    assert labels(client, uri) == ["1"]
    helper = client.open(f"{root}/my/h.rat", "2")
    assert labels(client, uri) == ["2"]
    client.change(helper, "3")
    assert labels(client, uri) == ["3"]


def test_an_endless_loop_is_stopped_and_keeps_what_it_saw(client, live):
    uri = live("mutable i = 6 * 7;\nloop {\n  update i = i + 1; say('flood')\n};\ni")
    first, rounds, stopped, update, said, last = labels(client, uri)
    assert (first, stopped, last) == ("i = 42", "stopped after 2 s", "not reached")
    assert re.fullmatch(r"×[\d,]+ i = \d+  ×[\d,]+ flood  ×[\d,]+", f"{rounds} {update} {said}")


def test_one_long_call_is_stopped_and_keeps_what_came_before(client, live):
    uri = live(f"use std range;\neach k in range(1, 500) {{ }};\n{LONG_CALL};\n1")
    found = [(hint["position"]["line"], hint["label"]) for hint in hints(client, uri)]
    assert found == [(1, "k = 500  ×500"), (2, "stopped after 2 s"), (3, "not reached")]


def test_a_huge_value_has_a_short_hint(client, live):
    found = hints(client, live("use std range; let a = 7^100000; range(1, 100000)"))
    assert [hint["label"].rpartition("(")[2] for hint in found] == [
        "84,510 digits)",
        "length 100,000)",
    ]
    assert all(len(hint["label"]) <= 80 and len(str(hint)) < 5000 for hint in found)


@pytest.mark.parametrize("endless", ["loop { }", LONG_CALL])
def test_an_edit_overtakes_a_run_and_its_hints(client, live, endless):
    uri = live(f"6 * 7;\n{endless}")
    waiting = ask_for_hints(client, uri)
    assert client.about("completion", uri, 0, 0)
    client.change(uri, "6 * 8; zz")
    assert "unknown-name" in [each["code"] for each in client.diagnostics(uri)]
    assert client.answer(waiting) == []
    assert labels(client, uri)[0] == "48"


def test_every_edit_of_a_burst_gets_its_own_hints_or_none(client, live):
    uri, asked = live("0 + 0"), []
    for number in range(30):
        client.change(uri, f"{number} + 0")
        asked.append(ask_for_hints(client, uri))
    answers = [[hint["label"] for hint in client.answer(each)] for each in asked]
    assert all(answer in ([], [str(number)]) for number, answer in enumerate(answers))
    assert answers[-1] == ["29"]


def test_a_client_that_can_refresh_is_told_and_not_kept_waiting(start, root):
    client = start().initialize(capabilities=REFRESHING)
    uri = client.open(f"{root}/a.rat", "length('ab')")
    switch(client, uri)
    await_refresh(client)
    assert [(hint["position"], hint["label"]) for hint in hints(client, uri)] == [
        (position(0, 12), "2")
    ]
    client.change(uri, "length('abc'); loop { }")
    assert labels(client, uri) == []
    await_refresh(client)
    assert labels(client, uri)[0] == "3"
    switch(client, uri, on=False)
    await_refresh(client)


def test_a_client_that_asks_is_told_when_an_edit_changes_what_is_needed(start, root):
    client = start().initialize([root], {"experimental": {"liveNeeds": True}})
    uri = client.open(f"{root}/f.rat", "function (w); w")
    assert switch(client, uri, bindings={"x": "1"}) == {"needs": ["w"]}
    for text, needs in [("function (x, y, z); x + y + z", ["y", "z"]), ("function (x); x", [])]:
        client.change(uri, text)
        assert client.notification("rat/liveNeeds") == {"uri": uri, "needs": needs}


def test_a_rounded_value_has_no_equals_sign(client, root):
    uri = client.open(f"{root}/f.rat", "let x = (2/3)^100 * 10^12 * 22/7;\nx")
    assert labels(client, uri) == ["≈ 0.0000077303"]
    switch(client, uri)
    assert labels(client, uri)[0] == "x ≈ 0.0000077303"
    client.change(uri, "let a_long_name_for_it = (2/3)^100 * 10^12 * 22/7")
    assert client.run(uri, details=True)["inline"] == "a_long_name_for_it ≈ 0.0000077303"
