"""The commands that run code, and the lenses that offer them."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ratlang.project.docs import Example
from ratlang.runtime.errors import RatError
from ratlang.runtime.show.display import one_line
from ratlang.syntax.source import Span
from ratls.ide.core.occurrences import declaration_of
from ratls.ide.ratu.running import is_test_file
from ratls.ide.run.examples import result_example
from ratls.ide.run.launch import example_arguments
from ratls.ide.run.properties import property_at, with_last_case
from ratls.ide.run.selection.code import next_statement, selected_code, selected_example
from ratls.ide.run.selection.messages import MAX_CHARACTERS, RunResult
from ratls.ide.run.selection.wording import describe, output_line
from ratls.server import to_lsp
from ratls.server.handlers.run.debugging import debug_lenses
from ratls.server.handlers.table import Handlers
from ratls.server.session import Session
from ratls.server.transport.positions import read_position
from ratls.server.workers import Job

handlers = Handlers()

Result = dict[str, Any]
_RUN_AND_SHOW = "rat.runAndShow"
_OUTPUT = "rat/output"
_LONGEST_MESSAGE = 500
_MESSAGE_TYPES = {
    "error": lsp.MessageType.Error,
    "timeout": lsp.MessageType.Error,
    "needs": lsp.MessageType.Warning,
}


@dataclass
class _Argument:
    """The one argument of both commands."""

    uri: str
    range: lsp.Range
    bindings: dict[str, str]
    stdin: str
    timeout: float = 10
    details: bool = False
    token: int | str | None = None


def run_command(title: str, uri: str, range_: lsp.Range) -> lsp.Command:
    """The command that runs a range and shows its result, for a lens or a code action."""
    return lsp.Command(title, _RUN_AND_SHOW, arguments=[{"uri": uri, "range": range_}])


def run_commands(uri: str, asked: lsp.Range) -> list[lsp.Command]:
    """The commands for the code actions that run code.

    Helix and Eglot send a range for a plain cursor, so the statement is offered with any range.
    """
    statement = run_command("Run statement", uri, lsp.Range(asked.start, asked.start))
    is_empty = asked.start == asked.end
    return [statement] if is_empty else [statement, run_command("Run selection", uri, asked)]


@handlers.on(lsp.TEXT_DOCUMENT_CODE_LENS)
def code_lenses(session: Session, params: lsp.CodeLensParams) -> list[lsp.CodeLens]:
    """A lens that runs each `@example` and `@property`, and one that runs the file."""
    uri = params.text_document.uri
    document = session.document(uri)
    module, to_range = document.analysis.module, document.positions.range
    offers: list[tuple[str, Span, Span]] = [
        ("Run example", test, test.actual)
        if isinstance(test, Example)
        else ("Run property", test, test)
        for test in module.doc.tests
    ]
    if module.tree.statements and not module.doc.native:
        first = module.tree.tokens[0]
        place = declaration_of(module).span if module.header else first
        offers.append(("Run file", place, Span(first.start, len(module.source.text))))
    lenses = []
    for title, at, code in offers:
        lenses.append(lsp.CodeLens(to_range(at), run_command(title, uri, to_range(code))))
        lenses += debug_lenses(session, uri, to_range(at), is_test=title != "Run file")
    return lenses


@handlers.command("rat.runSelection")
def run_selection(session: Session, arguments: list[Any]) -> Future[Result]:
    """Run a range of a file in a worker, and answer with the result."""
    return _start(session, _read_argument(arguments))


@handlers.command(_RUN_AND_SHOW)
def run_and_show(session: Session, arguments: list[Any]) -> Future[Result]:
    """Like `run_selection` with `details`, and also show the result as a message."""

    def show(done: Future[Result]) -> None:
        if not done.cancelled() and not done.exception():
            session.window_show_message(_message(done.result()))

    future = _start(session, replace(_read_argument(arguments), details=True))
    future.add_done_callback(show)
    return future


@handlers.command("rat.fileArguments")
def file_arguments(session: Session, arguments: list[Any]) -> dict[str, list[str]]:
    """The `arguments` for `rat FILE`, or else the parameters that the user `needs` to give."""
    match arguments:
        case [{"uri": str(uri)}]:
            names = session.document(uri).analysis.names
        case _:
            raise JsonRpcInvalidParams("The command takes one argument, with a `uri`")
    if (given := example_arguments(names)) is not None:
        return {"arguments": given, "needs": []}
    needs = names.module.signature.names
    return {"arguments": [], "needs": needs}


def read_inputs(argument: dict[str, Any]) -> tuple[dict[str, str], str]:
    """The `bindings` and the `stdin` in a command's argument."""
    bindings, stdin = argument.get("bindings"), argument.get("stdin")
    if bindings in (None, []):  # Lua has no other way to write an empty object
        bindings = {}
    if not (
        isinstance(bindings, dict) and all(isinstance(code, str) for code in bindings.values())
    ):
        raise JsonRpcInvalidParams("`bindings` must map names to rat expressions, as strings")
    if not isinstance(stdin, str | None):
        raise JsonRpcInvalidParams("`stdin` must be a string")
    return bindings, stdin or ""


def _read_argument(arguments: list[Any]) -> _Argument:
    match arguments:
        case [{"uri": str(uri), "range": {"start": dict(start), "end": dict(end)}} as given]:
            range_ = lsp.Range(read_position(start), read_position(end))
            keys = (key for key in ("timeout", "details", "token") if given.get(key) is not None)
            argument = _Argument(uri, range_, *read_inputs(given), **{k: given[k] for k in keys})
        case _:
            raise JsonRpcInvalidParams("The command takes one argument, with a `uri` and a `range`")
    if type(argument.timeout) not in (int, float) or not argument.timeout > 0:
        raise JsonRpcInvalidParams("`timeout` must be a positive number of seconds")
    if not isinstance(argument.token, int | str | None):
        raise JsonRpcInvalidParams("`token` must be a string or an integer")
    return argument


def _start(session: Session, argument: _Argument) -> Future[Result]:
    key, bindings = session.uris.learn(argument.uri), argument.bindings
    if is_test_file(key):
        raise JsonRpcInvalidParams("A test file holds no code to select. Run a test by its lens.")
    session.files.refresh(key)
    file = session.files.module(key)
    positions = session.positions(file.source)
    code = span = positions.span(argument.range)
    if law := property_at(file, span):
        code = law
    else:
        with suppress(RatError):  # the worker reports it
            code = selected_code(file, span)
    # Read the tree now: a later edit changes the spans of its nodes.
    is_example = selected_example(file, span) is not None
    following = next_statement(file, code)

    def present(outcome: RunResult, progress: list[Any]) -> Result:
        if law:
            outcome, progress = replace(with_last_case(outcome, progress), code=law), []
        elif session.files.buffers.get(key) is file and not is_example:
            analysis = session.analysis(key)
            if example := result_example(analysis, code, bindings, outcome):
                session.last_calls[key] = analysis, example
        result = _result(session, outcome, "".join(progress))
        if argument.details:
            result |= _details(outcome, is_test=is_example or law is not None)
            result |= asdict(describe(outcome, result["output"], bindings, is_example=is_example))
            result["range"] = outcome.code and positions.range(outcome.code)
            result["next"] = None if following is None else positions.position(following)
        return result

    run = session.run(key, span, bindings=bindings, stdin=argument.stdin, details=argument.details)
    run.is_property = law is not None
    job = Job(run, argument.timeout, present)
    if argument.token is not None:
        send = _start_stream(session, argument.token, positions.range(code))
        job.on_progress = None if law else send
    return session.workers.start(job)


def _start_stream(
    session: Session, token: int | str, code: lsp.Range
) -> Callable[[list[str]], None]:
    """Tell the client what is about to run, and return a function that sends it the output."""
    room = MAX_CHARACTERS

    def send(output: list[str]) -> None:
        nonlocal room
        if text := "".join(output)[:room]:
            room -= len(text)
            session.protocol.notify(_OUTPUT, {"token": token, "text": text})

    session.protocol.notify(_OUTPUT, {"token": token, "range": code})
    return send


def _result(session: Session, outcome: RunResult, output: str) -> Result:
    strings = {
        "value": outcome.value,
        "decimal": outcome.decimal,
        "text": outcome.text,
        "output": output,
    }
    error: Result | None = None
    if outcome.error is not None:
        error = {"message": outcome.error[:MAX_CHARACTERS]}
        if outcome.error_place:
            place = to_lsp.location(session, outcome.error_place)
            error |= {"uri": place.uri, "range": place.range}
    long_ones = (*strings.values(), outcome.error, outcome.expected, outcome.actual)
    return {
        **{name: text and text[:MAX_CHARACTERS] for name, text in strings.items()},
        "error": error,
        "needs": outcome.needs,
        "truncated": any(len(text or "") > MAX_CHARACTERS for text in long_ones),
        "milliseconds": round(outcome.seconds * 1000, 3),
    }


def _details(outcome: RunResult, *, is_test: bool) -> Result:
    """The name that was assigned to, and the verdict. An example that was stopped has failed."""
    return {
        "name": outcome.name,
        "passed": outcome.passed if is_test else None,
        "expected": outcome.expected and outcome.expected[:MAX_CHARACTERS],
        "actual": outcome.actual and outcome.actual[:MAX_CHARACTERS],
    }


def _message(result: Result) -> lsp.ShowMessageParams:
    """A result for an editor with no plug-in. It is one line, since a status line has no more."""
    kind, text = result["kind"], result["inline"]
    if result["error"] or result["needs"]:
        text = one_line(result["full"], _LONGEST_MESSAGE)
    if output := output_line(result["output"], _LONGEST_MESSAGE):
        if kind == "output":
            text = output
        elif kind != "changes":
            text = f"{text}  (output: {output})"
    return lsp.ShowMessageParams(_MESSAGE_TYPES.get(kind, lsp.MessageType.Info), text)
