"""A child process that runs rat code, and cannot outlive this one."""

import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from subprocess import DEVNULL, PIPE
from threading import Lock

# For another Python. With either, a Python file in the user's folder cannot stand in for a module.
ISOLATION_FLAG = "-I" if sys.flags.isolated else "-P"
_GUARD = str(Path(__file__).with_name("guard.py"))


class Child:
    """A process that runs a Python module, with pipes to it, and with a guard beside it.

    The guard kills it when this process ends, or when it takes more than `max_memory` bytes.
    """

    def __init__(
        self,
        module: str,
        *,
        max_memory: int | None = None,
        env: Mapping[str, str] | None = None,
        stderr: int | None = None,
    ) -> None:
        self._process = _start_python(["-m", module], env or {}, stderr)
        limit = [str(max_memory)] if max_memory else []
        self._guard = _start_python([_GUARD, str(self._process.pid), *limit], {}, DEVNULL)
        assert self._process.stdin
        assert self._process.stdout
        self.stdin, self.stdout = self._process.stdin, self._process.stdout
        self._ending = Lock()
        self.ran_out_of_memory = False
        """Whether the guard has killed it for that. It is known after `wait`."""

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        """End the process. Any thread may call this."""
        self._process.kill()

    def wait(self) -> None:
        """Wait until the process has gone, and end its guard. Any thread may call this."""
        self._process.wait()
        self._guard.kill()
        with self._ending:
            if self._guard.stdout and not self._guard.stdout.closed:
                self.ran_out_of_memory = bool(self._guard.communicate()[0])


def _start_python(
    arguments: list[str], env: Mapping[str, str], stderr: int | None
) -> subprocess.Popen[bytes]:
    """Start another Python like this one."""
    python, environment = sys.executable, {**os.environ, **env}
    if sys.platform == "win32":
        # A virtual environment's python.exe only starts the real one, which the guard must watch.
        # `multiprocessing` gets past it in the same way.
        python, environment["__PYVENV_LAUNCHER__"] = sys._base_executable, sys.executable
    command = [python, ISOLATION_FLAG, *arguments]
    return subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=stderr, env=environment)
