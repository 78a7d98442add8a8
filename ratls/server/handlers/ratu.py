"""The requests that `.ratu` and `.rati` files take, and the command that runs a test."""

from concurrent.futures import Future
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ratlang.syntax.source import Span
from ratlang.testing.runner import DEFAULT_TIMEOUT
from ratls.ide.core.markup import shortened
from ratls.ide.ratu.directives import complete_directive
from ratls.ide.ratu.features import TestFileAnalysis
from ratls.ide.run.selection.messages import RunResult
from ratls.server import to_lsp
from ratls.server.handlers.commands import read_cursor
from ratls.server.handlers.completion import is_lone_dash, item_converter
from ratls.server.handlers.run.debugging import debug_lenses
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session
from ratls.server.workers import Job

handlers = Handlers(for_files="tests")

_RUN_TEST = "rat.runTest"
_LONGEST_PART = 400  # of a message


def _analysis(session: Session, params: Any) -> TestFileAnalysis:
    session.files.refresh()
    return session.test_analysis(session.uris.learn(params.text_document.uri))


@handlers.on(lsp.TEXT_DOCUMENT_COMPLETION)
def completion(session: Session, params: lsp.CompletionParams) -> lsp.CompletionList | None:
    """The directives or modes that can be typed at the cursor."""
    source = session.files.module(session.uris.learn(params.text_document.uri)).source
    word, found = complete_directive(source, session.positions(source).offset(params.position))
    if is_lone_dash(params, source[word]):
        return None
    convert = item_converter(session, source, word)
    return lsp.CompletionList(is_incomplete=False, items=list(map(convert, found)))


@handlers.on(lsp.TEXT_DOCUMENT_DEFINITION)
def definition(session: Session, params: lsp.DefinitionParams) -> list[lsp.Location] | None:
    """Where the name, file or tested function at the cursor is defined."""
    analysis = _analysis(session, params)
    offset = session.positions(analysis.source).offset(params.position)
    return [to_lsp.location(session, place) for place in analysis.definition(offset)] or None


@handlers.on(lsp.TEXT_DOCUMENT_CODE_LENS)
def code_lenses(session: Session, params: lsp.CodeLensParams) -> list[lsp.CodeLens]:
    """The lenses that run each test."""
    analysis = _analysis(session, params)
    source = analysis.source
    lenses = []
    for test in analysis.contents.tests:
        line = session.positions(source).range(source.line_span(test.line - 1))
        argument = {"uri": params.text_document.uri, "range": line}
        lenses.append(lsp.CodeLens(line, lsp.Command("Run test", _RUN_TEST, arguments=[argument])))
        lenses += debug_lenses(session, params.text_document.uri, line, is_test=True)
    return lenses


@handlers.command(_RUN_TEST)
def run_test(session: Session, arguments: list[Any]) -> Future[dict[str, Any]]:
    """Run the test in which a range starts, show its verdict, and answer with it."""
    key, offset = read_cursor(session, arguments)
    if session.kind_of(key) != "tests":
        raise JsonRpcInvalidParams(f"`{_RUN_TEST}` takes a `.ratu` or `.rati` file")

    def present(outcome: RunResult, _output: list[str]) -> dict[str, Any]:
        session.window_show_message(_verdict(outcome))
        return {
            "passed": outcome.passed,
            "message": outcome.error,
            "expected": outcome.expected,
            "actual": outcome.actual,
            "milliseconds": round(outcome.seconds * 1000, 3),
        }

    run = session.run(key, Span(offset, offset))
    return session.workers.start(Job(run, DEFAULT_TIMEOUT, present))


def _verdict(outcome: RunResult) -> lsp.ShowMessageParams:
    if outcome.passed:
        return lsp.ShowMessageParams(lsp.MessageType.Info, "Test passed")
    parts = {"Test failed": outcome.error, "Expected": outcome.expected, "Got": outcome.actual}
    lines = [
        f"{title}: {shortened(text, _LONGEST_PART) or 'nothing'}"
        for title, text in parts.items()
        if text is not None
    ]
    return lsp.ShowMessageParams(lsp.MessageType.Error, "\n".join(lines))
