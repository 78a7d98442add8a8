"""Helpers that tests share."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import ratlang

REPOSITORY = Path(__file__).parent.parent
BIN = Path(sys.executable).parent
CONFORMANCE = [
    json.loads(line)
    for line in (REPOSITORY / "tests/conformance.jsonl").read_text("utf-8").split("\n")
    if line
]


def write_files(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def command(name, *arguments, cwd=None, stdin="", env=None, **options):
    """Run an installed command as a real process. Line endings are left as they are."""
    done = subprocess.run(
        [BIN / name, *map(str, arguments)],
        cwd=cwd,
        input=stdin if isinstance(stdin, bytes) else stdin.encode(),
        capture_output=True,
        env={**os.environ, **(env or {})},
        timeout=300,
        **options,
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr, done.stderr
    return done


def value_of(source, root=None, stdin=""):
    """The printed value of a script."""
    return str(ratlang.evaluate(source, root=root, stdin=io.StringIO(stdin), stdout=io.StringIO()))


def error_of(source, root=None):
    """The message of a script that must fail."""
    with pytest.raises(ratlang.RatError) as caught:
        value_of(source, root)
    return str(caught.value)
