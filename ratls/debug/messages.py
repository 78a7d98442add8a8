"""Messages: Instructions from the adapter to the program's process, and Reports from that."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from ratlang.syntax.source import Source
from ratls.debug.breakpoints import Breakpoint
from ratls.debug.launch import Launch
from ratls.debug.sources import Numbering
from ratls.debug.wire import Json, RequestError


@dataclass(frozen=True)
class Configure:
    """Stop at these breakpoints, and for these exception filters."""

    breakpoints: list[Breakpoint]
    filters: frozenset[str]


@dataclass(frozen=True)
class Resume:
    """Continue or step, as the request's `command` says."""

    command: str


@dataclass(frozen=True)
class Pause:
    """Stop at the next step."""


@dataclass(frozen=True)
class InputLine:
    """Input from the debug console. No text means that the input has ended."""

    text: str


@dataclass(frozen=True)
class Query:
    """A request about the stopped program."""

    seq: int
    command: str
    arguments: Json


@dataclass
class Recording:
    """What a process needs to run the program, or to replay it up to `step`.

    `written` counts the characters of output that the client has been sent.
    """

    launch: Launch
    numbering: Numbering
    configuration: Configure
    sources: dict[Path | None, Source] = field(default_factory=dict)
    input_lines: list[InputLine] = field(default_factory=list)
    written: int = 0
    step: int = 0

    def add(self, instruction: Configure | InputLine) -> None:
        """Record an Instruction that a replay needs too."""
        if isinstance(instruction, Configure):
            self.configuration = instruction
        else:
            self.input_lines.append(instruction)


Instruction: TypeAlias = Configure | Resume | Pause | InputLine | Query


@dataclass(frozen=True)
class Output:
    """Text for the debug console. The debugger's own text has the `category` `console`."""

    category: str
    text: str


@dataclass(frozen=True)
class SourceLoaded:
    """The run has read a source, and ignores later edits to it."""

    source: Source


@dataclass(frozen=True)
class Stopped:
    """The run has stopped at a step. `event` is what the client is told."""

    step: int
    event: Json


@dataclass(frozen=True)
class TimeLimit:
    """The answer to the current Query is due within `seconds`."""

    seconds: float


@dataclass(frozen=True)
class Response:
    """The `body` of the response to a Query, or else its `error`."""

    body: Json | None = None
    error: str = ""

    @classmethod
    def of(cls, handle: Callable[[], Json | None]) -> "Response":
        """Call a request's handler. Any exception becomes an error, so the session goes on."""
        try:
            return cls(handle())
        except RequestError as error:
            return cls(error=str(error) or "It failed")
        except MemoryError:
            return cls(error="Out of memory: the value is too large")
        except Exception as error:
            return cls(error=f"Internal error in ratls: {error!r}")


@dataclass(frozen=True)
class Exited:
    """The program has ended."""

    status: int


Report: TypeAlias = Output | SourceLoaded | Stopped | TimeLimit | Response | Exited
