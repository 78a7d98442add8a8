"""Tests that misbehave, and the process that they run in."""

import json
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from processes import wait_for, wait_until_ended, workers
from support import BIN, command, write_files

ONE_LONG_GMP_CALL = "use std is_prime; is_prime(2^216091 - 1)"
needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")


def messages(folder, tests, *arguments):
    write_files(folder, {"a.rati": f"{tests}\n--arg 1\n1"})
    report = json.loads(command("rat", "test", "--json", *arguments, cwd=folder).stdout)
    return [test["message"] for test in report["tests"]]


@pytest.mark.parametrize(
    "test",
    ["--arg loop {}", f"--arg {ONE_LONG_GMP_CALL}", "--arg 10^80\n--out re\n(0+)+x"],
    ids=["loop", "gmp", "pattern"],
)
def test_a_hang_times_out_and_the_rest_go_on(test, tmp_path):
    assert messages(tmp_path, test, "--timeout", "2") == ["Timed out after 2 s", ""]


def test_a_flood_is_stopped(tmp_path):
    flood = "--arg use sys attempt; let t = as_text(10^9999); loop { attempt(say(t), 0) }"
    stopped = "Stopped after 10,000,000 characters of output"
    assert messages(tmp_path, flood, "--timeout", "200") == [stopped, ""]


@pytest.mark.every_system
def test_python_files_in_the_project_are_not_imported(tmp_path):
    write_files(tmp_path, {"pickle.py": "raise SystemExit", "gmpy2.py": "raise SystemExit"})
    assert messages(tmp_path, "") == [""]


@contextmanager
def busy_runner(folder, script, *options):
    """The runner, and its worker, which has begun the first test."""
    write_files(folder, {"project/a.rati": f"--arg {script}\n--arg 1\n1"})
    arguments = [BIN / "rat", "test", "--timeout", "600", *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(arguments, cwd=folder, text=True, **pipes) as runner:
        try:
            (worker,) = wait_for(lambda: workers(runner.pid))
            wait_for(lambda: Path(worker.cwd()).name == "project")
            # Wine revises the start time by which psutil knows a process that was just made.
            yield runner, psutil.Process(worker.pid)
        finally:
            runner.kill()


@pytest.mark.every_system
def test_a_test_whose_process_dies_fails_alone(tmp_path):
    with busy_runner(tmp_path, "loop {}") as (runner, worker):
        worker.kill()
        output, _ = runner.communicate(timeout=60)
    assert "The process that ran it ended" in output
    assert output.endswith("1 passed, 1 failed\n")


@needs_signals
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_the_worker_ends_with_the_runner(name, tmp_path):
    with busy_runner(tmp_path, ONE_LONG_GMP_CALL) as (runner, worker):
        runner.send_signal(getattr(signal, name))
        assert runner.communicate(timeout=60) == ("", "")
        wait_until_ended(worker)


def test_a_killed_run_leaves_no_earlier_pass_in_its_report(tmp_path):
    report = write_files(tmp_path, {"project/a.rati": "--arg 1\n1"}) / "report.xml"
    assert command("rat", "test", "--junit", report, cwd=tmp_path).returncode == 0
    with busy_runner(tmp_path, "loop {}", "--junit", report):
        pass
    assert 'tests="2" failures="2"' in report.read_text()
