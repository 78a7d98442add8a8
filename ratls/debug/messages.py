"""What the adapter and the process that runs the program say to each other."""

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
    """Go on, in the way that a request's `command` says."""

    command: str


@dataclass(frozen=True)
class Pause:
    """Stop at the next step."""


@dataclass(frozen=True)
class Typed:
    """Input from the debug console. No text means that the input has ended."""

    text: str


@dataclass(frozen=True)
class Question:
    """A request about the stopped program."""

    seq: int
    command: str
    arguments: Json


@dataclass
class Recording:
    """All that a process needs in order to run the program, again if need be, up to `step`.

    `written` counts the characters of output that the client has had.
    """

    launch: Launch
    numbering: Numbering
    configuration: Configure
    sources: dict[Path | None, Source] = field(default_factory=dict)
    typed: list[Typed] = field(default_factory=list)
    written: int = 0
    step: int = 0


Order: TypeAlias = Configure | Resume | Pause | Typed | Question


@dataclass(frozen=True)
class Output:
    """Text for the debug console. The `category` of all that is not the program's is `console`."""

    category: str
    text: str


@dataclass(frozen=True)
class Loaded:
    """The run has read a source, and keeps to that text."""

    source: Source


@dataclass(frozen=True)
class Stopped:
    """The run has stopped at a step. `event` is what the client is told."""

    step: int
    event: Json


@dataclass(frozen=True)
class Evaluating:
    """The answer to the present Question is due within so many seconds."""

    seconds: float


@dataclass(frozen=True)
class Answer:
    """The `body` of the response to a Question, or else its `error`."""

    body: Json | None = None
    error: str = ""

    @classmethod
    def of(cls, handle: Callable[[], Json | None]) -> "Answer":
        """What comes of handling a request. Not even a fault of ours ends the session."""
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


Report: TypeAlias = Output | Loaded | Stopped | Evaluating | Answer | Exited
