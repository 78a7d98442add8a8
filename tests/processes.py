"""Watching the processes that a command starts."""

import time
from contextlib import suppress

import psutil

PATIENCE = 120  # seconds; only a failing test waits this long


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def descendants(process_id):
    return psutil.Process(process_id).children(recursive=True)


def workers(process_id):
    """The descendants that run rat code. The others are guards, and launchers on Windows."""
    found = []
    for process in descendants(process_id):
        with suppress(psutil.Error, OSError):  # it is only starting, or has ended
            if "-m" in process.cmdline():
                found.append(process)
    return found


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until_ended(*processes):
    wait_for(lambda: all(map(has_ended, processes)))
