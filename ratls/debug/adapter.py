"""The debug adapter. It runs no rat code, so it can always answer."""

from collections.abc import Callable
from functools import partial
from time import monotonic

from ratls.debug.breakpoint_table import BreakpointTable
from ratls.debug.debuggee import Debuggee
from ratls.debug.launch import Launch, read_launch
from ratls.debug.messages import (
    Configure,
    Exited,
    InputLine,
    Output,
    Pause,
    Query,
    Recording,
    Report,
    Response,
    Resume,
    SourceLoaded,
    Stopped,
)
from ratls.debug.outbox import Outbox
from ratls.debug.process import Process
from ratls.debug.program.evaluation import TOO_SLOW
from ratls.debug.sources import Numbering, key_of
from ratls.debug.wire import Json, RequestError, array, optional, required

_THREAD = 1
_NOT_STOPPED = "The program is not stopped"
_END_OF_INPUT = "^D"
_RESUMING = ("continue", "next", "stepIn", "stepOut", "stepBack", "reverseContinue")
_QUERIES = ("stackTrace", "scopes", "variables", "evaluate", "completions", "exceptionInfo")
_FILTERS = [
    {
        "filter": "error",
        "label": "Errors",
        "description": "Stop at an error that ends the program",
        "default": True,
    },
    {
        "filter": "nan",
        "label": "nan and infinity",
        "description": "Stop where nan is first made, or an infinity out of finite numbers",
        "default": False,
    },
]
_CAPABILITIES: Json = {
    "exceptionBreakpointFilters": _FILTERS,
    "supportsBreakpointLocationsRequest": True,
    "supportsClipboardContext": True,
    "supportsCompletionsRequest": True,
    "supportsConditionalBreakpoints": True,
    "supportsConfigurationDoneRequest": True,
    "supportsDelayedStackTraceLoading": True,
    "supportsEvaluateForHovers": True,
    "supportsExceptionInfoRequest": True,
    "supportsFunctionBreakpoints": True,
    "supportsHitConditionalBreakpoints": True,
    "supportsLogPoints": True,
    "supportsStepBack": True,
    "supportsTerminateRequest": True,
}


class Adapter:
    """One debug session: it answers the client's requests, and passes on the program's Reports."""

    def __init__(
        self, write: Callable[[Json], None], deliver: Callable[[Process, Report | None], None]
    ) -> None:
        self._debuggee: Debuggee | None = None
        self.is_over = False
        self._outbox = Outbox(write)
        self._deliver = deliver
        self._breakpoints = BreakpointTable()
        self._filters = frozenset({"error"})
        self._launch: Launch | None = None
        self._is_configured = self._has_started = self._is_stopped = False
        self._repeats_next_stop = False
        self._events: list[tuple[str, Json]] = []  # sent after the current response
        self._handlers: dict[str, Callable[[Json], Json | None]] = {
            "initialize": self._initialize,
            "launch": self._handle_launch,
            "configurationDone": self._configuration_done,
            "setBreakpoints": partial(self._set_breakpoints, self._breakpoints.set_on_lines),
            "setFunctionBreakpoints": partial(
                self._set_breakpoints, self._breakpoints.set_on_functions
            ),
            "setExceptionBreakpoints": self._set_filters,
            "breakpointLocations": lambda asked: {
                "breakpoints": self._breakpoints.locations(asked)
            },
            "threads": lambda _: {"threads": [{"id": _THREAD, "name": "rat"}]},
            "source": self._source,
            "evaluate": self._send_input,
            "completions": lambda _: {"targets": []},  # what is typed now is input
            "pause": self._pause,
            "terminate": self._terminate,
            "disconnect": self._disconnect,
            **{command: partial(self._resume, command) for command in _RESUMING},
        }

    def handle_request(self, request: Json) -> None:
        """Handle a request. If that fails, the response says why."""
        seq, command = request.get("seq"), request.get("command")
        arguments = request.get("arguments")
        if type(seq) is not int or type(command) is not str or request.get("type") != "request":
            answer = Response(error="A request needs a `seq`, a `command` and the `type` `request`")
            seq, command = seq if type(seq) is int else 0, command if type(command) is str else ""
        elif arguments is not None and type(arguments) is not dict:
            answer = Response(error="`arguments` must be an object")
        elif command in _QUERIES and self._debuggee and self._is_stopped:
            self._debuggee.send(Query(seq, command, arguments or {}))
            return
        elif command in self._handlers:
            answer = Response.of(partial(self._handlers[command], arguments or {}))
        else:
            is_known = command in _QUERIES
            answer = Response(error=_NOT_STOPPED if is_known else f"`{command}` is not supported")
        self._outbox.respond(seq, command, answer)
        self._send_events()

    def handle_unreadable(self, error: RequestError) -> None:
        """Say that a message could not be read. It has no `seq` that a response could name."""
        self._outbox.show("console", f"ratls debug: {error}\n")

    def handle_report(self, process: Process, report: Report | None) -> None:
        """Pass a Report on to the client. None means that the process has ended."""
        debuggee = self._debuggee
        if not debuggee or process is not debuggee.process:
            return
        if report:
            debuggee.record(report)
        match report:
            case Output(category, text) if not debuggee.is_replaying:
                self._outbox.show(category, text)
            case SourceLoaded(source):
                self._breakpoints.sources[key_of(source)] = source
            case Stopped(_, event):
                self._is_stopped = True
                stopped = ("stopped", {**event, "threadId": _THREAD, "allThreadsStopped": True})
                self._events += [stopped, stopped] if self._repeats_next_stop else [stopped]
                self._repeats_next_stop = False
            case Response():
                self._answer(debuggee.close_query(report), report)
            case Exited(status):
                self._end(status)
            case None:
                text = "error: The process that ran it ended; it may have run out of memory\n"
                self._outbox.show("stderr", text)
                self._end(1)
        self._send_events()

    def handle_deadlines(self) -> float | None:
        """Act on the deadlines that have passed. Returns the seconds until the next, if any."""
        debuggee, now = self._debuggee, monotonic()
        if self._outbox.deadline and self._outbox.deadline <= now:
            self._outbox.flush()
        if debuggee and debuggee.deadline and debuggee.deadline <= now:
            self._answer(debuggee.replace_process(), Response(error=TOO_SLOW))
        deadlines = (self._outbox.deadline, debuggee.deadline if debuggee else None)
        return min((deadline - now for deadline in deadlines if deadline), default=None)

    def close(self) -> None:
        """End the program's process."""
        if self._debuggee:
            self._debuggee.process.kill()

    def _initialize(self, fields: Json) -> Json:
        if optional(fields, "pathFormat", str) not in (None, "path"):
            raise RequestError("The only `pathFormat` that is supported is `path`")
        from_one = (
            optional(fields, f"{n}StartAt1", bool) is not False for n in ("lines", "columns")
        )
        self._breakpoints.numbering = Numbering(*map(int, from_one))
        self._repeats_next_stop = fields.get("clientID") == "hx"  # Helix ignores the first stop
        self._events.append(("initialized", {}))
        return _CAPABILITIES

    def _handle_launch(self, fields: Json) -> None:
        if self._launch:
            raise RequestError("A program has been launched already")
        self._launch = read_launch(fields)
        for changed in self._breakpoints.launched(self._launch):
            self._events.append(("breakpoint", {"reason": "changed", "breakpoint": changed}))
        self._start_if_ready()

    def _configuration_done(self, _: Json) -> None:
        self._is_configured = True
        self._start_if_ready()

    def _start_if_ready(self) -> None:
        launch = self._launch
        if launch and not self._has_started and (self._is_configured or not launch.debugs):
            self._has_started = True
            recording = Recording(launch, self._breakpoints.numbering, self._configuration())
            self._debuggee = Debuggee(recording, self._deliver)

    def _configuration(self) -> Configure:
        return Configure(self._breakpoints.breakpoints, self._filters)

    def _set_breakpoints(self, place: Callable[[Json], list[Json]], fields: Json) -> Json:
        statuses = place(fields)
        if self._debuggee:
            self._debuggee.send(self._configuration())
        return {"breakpoints": statuses}

    def _set_filters(self, fields: Json) -> Json:
        return self._set_breakpoints(self._replace_filters, fields)

    def _replace_filters(self, fields: Json) -> list[Json]:
        required(fields, "filters", list)
        filters = array(fields, "filters", str)
        self._filters = frozenset(filters)
        return [
            {"verified": any(name == known["filter"] for known in _FILTERS)} for name in filters
        ]

    def _source(self, fields: Json) -> Json:
        script = self._breakpoints.sources.get(None)
        if not (script and required(fields, "sourceReference", int)):
            raise RequestError("There is no such source")
        return {"content": script.text}

    def _send_input(self, fields: Json) -> Json:
        """Send a line from the debug console to the running program, as its input."""
        line = required(fields, "expression", str)
        is_typed = optional(fields, "context", str) in (None, "repl")
        if not (self._debuggee and self._launch and is_typed):
            raise RequestError(_NOT_STOPPED)
        if self._launch.stdin is not None or self._launch.test:
            raise RequestError(f"{_NOT_STOPPED}, and its input was given at its launch")
        self._debuggee.send(InputLine("" if line == _END_OF_INPUT else f"{line}\n"))
        return {"result": "", "variablesReference": 0}

    def _pause(self, _: Json) -> None:
        if not (self._debuggee and self._launch and self._launch.debugs):
            raise RequestError("No program is being debugged")
        if not self._is_stopped:
            self._debuggee.send(Pause())

    def _resume(self, command: str, _: Json) -> Json | None:
        if not (self._debuggee and self._is_stopped):
            raise RequestError(_NOT_STOPPED)
        self._debuggee.send(Resume(command))
        self._is_stopped = False
        return {"allThreadsContinued": True} if command == "continue" else None

    def _terminate(self, _: Json) -> None:
        if self._debuggee or not self._has_started:
            self._end(None)

    def _disconnect(self, _: Json) -> None:
        if self._debuggee:
            self._end(None)
        self.is_over = True

    def _end(self, status: int | None) -> None:
        """End the run, which has an exit `status` if it ended by itself."""
        self.close()
        debuggee, self._debuggee = self._debuggee, None
        self._has_started, self._is_stopped = True, False
        for query in debuggee.open_queries() if debuggee else ():
            self._answer(query, Response(error="The program has ended"))
        if status is not None:
            self._events.append(("exited", {"exitCode": status}))
        self._events.append(("terminated", {}))

    def _answer(self, query: Query | None, answer: Response) -> None:
        if query:
            self._outbox.respond(query.seq, query.command, answer)

    def _send_events(self) -> None:
        while self._events:
            self._outbox.emit(*self._events.pop(0))
