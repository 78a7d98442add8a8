"""The commands that run code, and the lenses that offer them."""

from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from ratlang.syntax.source import Source, Span
from ratls.ide.markup import shortened
from ratls.ide.occurrences import declaration_of
from ratls.ide.selection.code import selected_example
from ratls.ide.selection.messages import MAX_CHARACTERS, Outcome, Run
from ratls.ide.test_runs import is_test_file
from ratls.server import to_lsp
from ratls.server.handlers.debugging import debug_lenses
from ratls.server.handlers.table import Handlers
from ratls.server.positions import read_position
from ratls.server.session import Session

handlers = Handlers()

Result = dict[str, Any]
_RUN_AND_SHOW = "rat.runAndShow"
_LONGEST_MESSAGE = 500
_LONGEST_SIDE = 400


@dataclass
class _Argument:
    """The one argument of both commands."""

    uri: str
    range: lsp.Range
    bindings: dict[str, str] = field(default_factory=dict)
    stdin: str = ""
    timeout: float = 10
    details: bool = False


def run_command(title: str, uri: str, range_: lsp.Range) -> lsp.Command:
    """The command that runs a range and shows its result, for a lens or a code action."""
    return lsp.Command(title, _RUN_AND_SHOW, arguments=[{"uri": uri, "range": range_}])


@handlers.on(lsp.TEXT_DOCUMENT_CODE_LENS)
def code_lenses(session: Session, params: lsp.CodeLensParams) -> list[lsp.CodeLens]:
    """A lens that runs each `@example`, and one that runs the file."""
    uri = params.text_document.uri
    document = session.document(uri)
    module, to_range = document.analysis.module, document.positions.range
    offers: list[tuple[str, Span, Span]] = [
        ("Run example", example, example.actual) for example in module.doc.examples
    ]
    if module.tree.statements and not module.doc.native:
        first = module.tree.tokens[0]
        place = declaration_of(module).span if module.header else first
        offers.append(("Run file", place, Span(first.start, len(module.source.text))))
    lenses = []
    for title, at, code in offers:
        lenses.append(lsp.CodeLens(to_range(at), run_command(title, uri, to_range(code))))
        lenses += debug_lenses(session, uri, to_range(at), is_test=title == "Run example")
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


def _read_argument(arguments: list[Any]) -> _Argument:
    match arguments:
        case [{"uri": str(uri), "range": {"start": dict(start), "end": dict(end)}} as given]:
            options = {
                key: given[key]
                for key in ("bindings", "stdin", "timeout", "details")
                if given.get(key) is not None
            }
            if options.get("bindings") == []:  # Lua has no other way to write an empty object
                del options["bindings"]
            argument = _Argument(
                uri, lsp.Range(read_position(start), read_position(end)), **options
            )
        case _:
            raise JsonRpcInvalidParams("The command takes one argument, with a `uri` and a `range`")
    bindings = argument.bindings
    if not (
        isinstance(bindings, dict) and all(isinstance(code, str) for code in bindings.values())
    ):
        raise JsonRpcInvalidParams("`bindings` must map names to rat expressions, as strings")
    if not isinstance(argument.stdin, str):
        raise JsonRpcInvalidParams("`stdin` must be a string")
    if type(argument.timeout) not in (int, float) or not argument.timeout > 0:
        raise JsonRpcInvalidParams("`timeout` must be a positive number of seconds")
    return argument


def _start(session: Session, argument: _Argument) -> Future[Result]:
    files, key = session.files, session.uris.learn(argument.uri)
    if is_test_file(key):
        raise JsonRpcInvalidParams("A test file holds no code to select. Run a test by its lens.")
    files.refresh(key)
    file = files.module(key)
    source = file.source
    buffers = {key: module.source.text for key, module in files.buffers.items()}
    span = session.positions(source).span(argument.range)
    run = Run(
        key, span, buffers, files.folders, argument.bindings, argument.stdin, argument.details
    )

    is_example = selected_example(file, span) is not None

    def present(outcome: Outcome, output: str) -> Result:
        result = _result(session, outcome, output)
        if argument.details:
            result |= _details(session, source, outcome, is_example=is_example)
        return result

    return session.workers.start(run, argument.timeout, present)


def _result(session: Session, outcome: Outcome, output: str) -> Result:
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


def _details(session: Session, source: Source, outcome: Outcome, *, is_example: bool) -> Result:
    """The further fields that `details` asks for. An example that was cut short has failed."""
    return {
        "range": outcome.code and session.positions(source).range(outcome.code),
        "name": outcome.name,
        "passed": outcome.passed if is_example else None,
        "expected": outcome.expected and outcome.expected[:MAX_CHARACTERS],
        "actual": outcome.actual and outcome.actual[:MAX_CHARACTERS],
    }


def _message(result: Result) -> lsp.ShowMessageParams:
    """A result in words, for an editor with no plug-in to show it."""
    kind = lsp.MessageType.Info
    if result["expected"]:
        expected, actual = (shortened(result[key], _LONGEST_SIDE) for key in ("expected", "actual"))
        text = f"expected {expected}, but got {actual}"
    elif result["error"]:
        kind, text = lsp.MessageType.Error, result["error"]["message"]
    elif result["needs"]:
        kind = lsp.MessageType.Warning
        needs = ", ".join(result["needs"])
        text = f"This needs a value for {needs}. An `@example` can give parameters theirs."
    else:
        text = f"'{result['text']}'" if result["text"] else result["value"]
        text = shortened(text, _LONGEST_MESSAGE)
        text = f"{text} ({result['decimal']})" if result["decimal"] else text
        text = f"{result['name']} = {text}" if result["name"] else text
    if result["passed"]:
        text = f"Example passed: {text}"
    elif result["passed"] is not None:
        kind, text = lsp.MessageType.Error, f"Example failed: {text}"
    output = shortened(result["output"].rstrip("\n"), _LONGEST_MESSAGE)
    return lsp.ShowMessageParams(
        kind, f"{output}\n{shortened(text, 2 * _LONGEST_MESSAGE)}".lstrip("\n")
    )
