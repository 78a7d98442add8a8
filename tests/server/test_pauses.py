"""What goes on while a long file is analysed.

The tests look at the order of messages, not at times. The long file takes hundreds of times as
long to analyse as a message takes to arrive.
"""

import pytest

from server.client import ResponseError, position

LONG = "# Counts.\nmutable n = 0;\n" + "each x in 'ab' { update n = n + x };\n" * 5000 + "n"


def hover(number, uri, line, column):
    params = {"textDocument": {"uri": uri}, "position": position(line, column)}
    return {"id": number, "method": "textDocument/hover", "params": params}


def edit(client, uri, text):
    client.versions[uri] += 1
    document = {"uri": uri, "version": client.versions[uri]}
    params = {"textDocument": document, "contentChanges": [{"text": text}]}
    return {"method": "textDocument/didChange", "params": params}


def order_of_answers(client, count):
    return [client.take(lambda message: "method" not in message) for _ in range(count)]


@pytest.fixture
def files(client, root, write):
    """A function that is about to grow long, a script that calls it, and one that does not."""
    texts = {"my/long.rat": "1", "caller.rat": "use my long;\nlong()", "other.rat": "length('')"}
    write(texts)
    uris = [client.open(f"{root}/{name}", text) for name, text in texts.items()]
    assert [client.diagnostics(uri) for uri in uris] == [[], [], []]
    return uris


def test_only_requests_that_need_the_long_file_wait(client, files):
    long, caller, other = files
    asked = [hover("own", long, 1, 8), hover("caller", caller, 1, 0), hover("other", other, 0, 0)]
    client.send(edit(client, long, LONG), *asked)
    answers = order_of_answers(client, 3)
    assert [answer["id"] for answer in answers] == ["other", "own", "caller"]
    for answer, words in zip(answers, ("length", "n: Int", "Counts."), strict=True):
        assert words in answer["result"]["contents"]["value"]
    assert client.diagnostics(long) == client.diagnostics(caller) == []


def test_a_newer_edit_abandons_the_analysis(client, files):
    long, _, other = files
    client.send(edit(client, long, LONG), hover("started", other, 0, 0))
    client.answer("started")
    before = client.publications
    client.send(hover("old", long, 1, 8), edit(client, long, f"{LONG} + m"))
    with pytest.raises(ResponseError, match="has changed"):
        client.answer("old")
    assert [found["code"] for found in client.diagnostics(long)] == ["unknown-name"]
    assert client.publications == before + 1


def test_an_edit_of_another_file_goes_first_and_loses_nothing(client, files):
    long, caller, other = files
    client.send(edit(client, long, LONG), hover("started", other, 0, 0))
    client.answer("started")
    client.send(hover("own", long, 1, 8), edit(client, other, "m"), hover("other", other, 0, 0))
    assert [answer["id"] for answer in order_of_answers(client, 2)] == ["other", "own"]
    assert len(client.diagnostics(other)) == 1
    assert client.diagnostics(long) == []
    assert "-> Int" in client.about("hover", caller, 1, 0)["contents"]["value"]
