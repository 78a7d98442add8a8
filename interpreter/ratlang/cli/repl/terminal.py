"""The REPL on a terminal."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import has_focus
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.output import create_output

from ratlang.base.version import VERSION
from ratlang.cli.process import interruption_report
from ratlang.cli.repl.completion import ScopeCompleter
from ratlang.cli.repl.highlighting import Highlighter
from ratlang.cli.repl.history import StoredHistory
from ratlang.cli.repl.printer import Printer
from ratlang.run.calculator import Checks
from ratlang.runtime.console import Console
from ratlang.runtime.scope import Scope
from ratlang.session.entries import missing_brackets
from ratlang.session.session import ReplSession

_INDENT = "    "


class _Screen(Console):
    """A console that tracks whether output ends mid-line, which the prompt would overwrite."""

    is_mid_line = False

    def write(self, text: str) -> None:
        super().write(text)
        self.is_mid_line = not text.endswith("\n") if text else self.is_mid_line

    def read_line(self) -> str | None:
        line = super().read_line()
        self.is_mid_line &= line is None  # the terminal has echoed Enter
        return line


def run_in_terminal(root: Path, checks: Checks) -> None:
    """Prompt for entries and run them, until the user leaves."""
    screen = _Screen(sys.stdin, sys.stdout)
    session = ReplSession(root, screen, checks)
    printer = Printer(session, screen, sys.stderr)
    history = StoredHistory()
    prompt = _new_prompt(session.evaluator.scope, history)
    screen.write(f"rat v{VERSION}. Type :help for help, or quit to leave.\n")
    with _interruptible(screen):
        printer.print(session.start())
    while not session.has_quit and (text := _read_entry(prompt)) is not None:
        with _interruptible(screen):
            printer.print(session.enter(text))
    if history.error:
        cause = f"{history.path}: {history.error.strerror}"
        print(f"warning: The history was not saved: {cause}", file=sys.stderr)


@contextmanager
def _interruptible(screen: _Screen) -> Iterator[None]:
    """Let Ctrl-C stop an entry and not the REPL, and end at the start of a line."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        screen.is_mid_line = False
        print(interruption_report(interrupt) or "\nInterrupted", file=sys.stderr)
    if screen.is_mid_line:
        screen.write("\n")
    screen.stdout.flush()


def _read_entry(prompt: PromptSession[str]) -> str | None:
    """The next entry, or None if the user wants to leave."""
    try:
        return prompt.prompt()
    except KeyboardInterrupt:
        return "" if prompt.default_buffer.text else None
    except EOFError:
        return None


def _new_prompt(scope: Scope, history: StoredHistory) -> PromptSession[str]:
    # A terminal's late report of its cursor position would reach `inkey` as if it were typed.
    os.environ["PROMPT_TOOLKIT_NO_CPR"] = "1"
    return PromptSession(
        "rat> ",
        multiline=True,
        prompt_continuation="...> ",
        lexer=Highlighter(),
        completer=ScopeCompleter(scope),
        complete_while_typing=False,
        history=history,
        key_bindings=_keys(),
        enable_suspend=True,
        output=None if sys.stdout.isatty() else create_output(always_prefer_tty=True),
    )


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=has_focus(DEFAULT_BUFFER))
    def submit_or_continue(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if missing_brackets(buffer.text):
            buffer.newline()
        else:
            buffer.validate_and_handle()

    @keys.add("tab", filter=has_focus(DEFAULT_BUFFER))
    def complete_or_indent(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        document = buffer.document
        if buffer.complete_state:
            buffer.complete_next()
        elif document.on_first_line or document.current_line_before_cursor.strip():
            buffer.start_completion(insert_common_part=True)
        else:
            buffer.insert_text(_INDENT)

    return keys
