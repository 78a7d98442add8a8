import io
import os
import subprocess
import sys
from contextlib import chdir
from importlib.metadata import entry_points
from unittest.mock import patch

import pytest

from support import CONFORMANCE, command, write_files

pytestmark = pytest.mark.every_system


def in_this_process(name, *arguments, cwd, stdin):
    """Like `command`, for Windows: under Wine a process for each case would take too long."""
    main = entry_points(group="console_scripts")[name].load()
    streams = {
        stream: io.TextIOWrapper(io.BytesIO(text.encode()))
        for stream, text in [("stdin", stdin), ("stdout", ""), ("stderr", "")]
    }
    with (
        chdir(cwd),
        patch.multiple(sys, argv=[name, *arguments], **streams),
        pytest.raises(SystemExit) as ending,
    ):
        main()
    output, errors = (streams[it].detach().getvalue().decode() for it in ("stdout", "stderr"))
    return subprocess.CompletedProcess(arguments, ending.value.code, output, errors)


@pytest.mark.parametrize(
    "case", CONFORMANCE, ids=[f"{n}-{case['group']}" for n, case in enumerate(CONFORMANCE, 1)]
)
def test_command_line(case, tmp_path):
    if sys.platform == "win32" and any("?" in name for name in case.get("files", {})):
        pytest.skip("a file's name cannot have a `?` on Windows")
    write_files(tmp_path, case.get("files", {}))
    run = in_this_process if sys.platform == "win32" else command
    done = run("rat", *case["args"], cwd=tmp_path, stdin=case.get("stdin", ""))
    assert (done.returncode, done.stdout) == (case["exit"], case["stdout"]), done.stderr
    assert case.get("stderr_has", "").replace(os.sep, "/") in done.stderr.replace(os.sep, "/")
    assert bool(done.stderr) == bool(case["exit"])
