import io

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from ratlang.cli.repl.completion import ScopeCompleter
from ratlang.runtime.console import Console
from ratlang.session.session import ReplSession
from support import write_files


@pytest.fixture
def offers(tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, {"my/zeal.rat": "# Keen.\n1", "zone.repl": ""}))
    session = ReplSession(tmp_path, Console(io.StringIO(), io.StringIO()))
    list(session.enter("mutable zero? = 0; use my zeal as zest"))
    list(session.enter(":define yard(feet) = feet / 3"))
    completer = ScopeCompleter(session.evaluator.scope)

    def complete(text):
        found = completer.get_completions(Document(text), CompleteEvent())
        return {text[: len(text) + c.start_position] + c.text: c.display_meta_text for c in found}

    return complete


def test_names_come_with_their_summaries(offers):
    assert offers("1+ze") == {
        "1+zeal": "(my) Keen.",
        "1+zero?": "mutable Rat",
        "1+zest": "Keen.",
    }


@pytest.mark.parametrize(
    ("typed", "completed"),
    [
        ("muta", ["mutable"]),
        ("2 * ya", ["2 * yard"]),
        (":save ", [":save yard"]),
        (":edit z", [":edit zeal"]),
        ("(\n  cate", ["(\n  catenate"]),
        ("use s", ["use std", "use sys"]),
        ("use my z", ["use my zeal"]),
        ("'ze", []),
        ("1 # ze", []),
        (":f", [":format"]),
        (":format m", [":format mixed"]),
        (":delete ze", [":delete zero?", ":delete zest"]),
        (":help modu", [":help modulo"]),
        (":load zo", [":load zone.repl"]),
    ],
)
def test_what_is_offered_depends_on_the_place(offers, typed, completed):
    assert list(offers(typed)) == completed
