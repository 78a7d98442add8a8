"""The session gives back what came of each entry, and prints nothing itself."""

import io

from ratlang.runtime.console import Console
from ratlang.runtime.errors import RatError
from ratlang.session.session import ReplSession


def test_replies_are_values_text_and_errors(tmp_path):
    output = io.StringIO()
    session = ReplSession(tmp_path, Console(io.StringIO(), output))
    assert list(session.start()) == []
    answer, text, error = session.enter("say('hi'); 6 * 7\n:format\nabsent\n1")
    assert (answer.value, text, type(error)) == (42, "fraction\n", RatError)
    assert output.getvalue() == "hi\n"
