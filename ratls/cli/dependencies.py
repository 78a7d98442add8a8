"""`ratls add`, `ratls fetch` and `ratls update`."""

import shutil
import sys
from argparse import Namespace
from pathlib import Path

from ratlang.project.files import UnreadableError
from ratlang.project.project import CONFIG_NAME, root_of_files_in
from ratlang.render import display_path, paint, visible, wants_colour
from ratls.dependencies.manager import DependencyError, Manager


def run_dependency_command(options: Namespace) -> int:
    """Run one of the three commands, and return its exit status."""
    root, terminal = root_of_files_in(Path.cwd()), _Terminal()
    manager, config = Manager(root, terminal.say, terminal.progress), root / CONFIG_NAME
    try:
        if options.command == "add":
            manager.add(options.source, options.name, options.rev, options.prefix)
        elif options.command == "update":
            manager.update(options.name)
        else:
            manager.fetch()
    except DependencyError as error:
        return terminal.fail(*error.args)
    except UnreadableError as error:
        return terminal.fail(str(UnreadableError(display_path(config), error.cause, error.line)))
    except OSError as error:
        return terminal.fail(f"{display_path(config)}: cannot be written: {error.strerror}")
    finally:
        terminal.progress("")
    return 0


class _Terminal:
    """Standard error. On a terminal, its last line shows how far a fetch has come."""

    def __init__(self) -> None:
        self._shown = 0

    def progress(self, line: str) -> None:
        if sys.stderr.isatty() and (line or self._shown):
            line = visible(line)[: shutil.get_terminal_size().columns - 1]
            print(line.ljust(self._shown), end="\r", file=sys.stderr, flush=True)
            self._shown = len(line)

    def say(self, message: str, label: str = "") -> None:
        self.progress("")
        print(label + visible(message), file=sys.stderr, flush=True)

    def fail(self, *messages: str) -> int:
        for message in messages:
            self.say(message, f"{paint('error', 'error', wants_colour(sys.stderr))}: ")
        return 2
