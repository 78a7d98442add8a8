"""Completion of the directives of `.ratu` and `.rati` files, and of their modes."""

import re

from ratlang.syntax.source import Source, Span
from ratls.ide.completion.candidates import Completion

TEST_STARTS = {
    "--par": "starts a test: a call with these arguments",
    "--arg": "starts a test: this script",
    "--cmd": "starts a test: this command line",
}
_WITHIN_TEST = {
    "--in": "the lines below are the input",
    "--rv": "the exit status",
    "--out": "the lines below are expected on standard output",
    "--err": "the lines below are expected on standard error",
}
_MODES = {
    "exact": "the lines are the same",
    "has": "each line is part of some line",
    "re": "each line is a regular expression that matches in some line",
}
_START_OF_TEST = re.compile(rf"(?:^|[\r\n])(?:{'|'.join(TEST_STARTS)})\s")


def complete_directive(source: Source, offset: int) -> tuple[Span, list[Completion]]:
    """The part of a directive or a mode that has been typed, and what could stand there."""
    line_start = source.line_starts[source.line_of(offset)]
    line = source.text[line_start:offset]
    start, words = offset, {}
    if re.fullmatch(r"-?|--[a-z]*", line):
        is_in_test = _START_OF_TEST.search(source.text, 0, line_start)
        start, words = line_start, TEST_STARTS | (_WITHIN_TEST if is_in_test else {})
    elif mode := re.fullmatch(r"--(?:out|err)\s+([a-z]*)", line):
        start, words = line_start + mode.start(1), _MODES
    choices = [Completion(word, "keyword", detail=meaning) for word, meaning in words.items()]
    return Span(start, offset), choices
