"""Waiting for an editor, which acts some time after it is told to."""

import time

PATIENCE_SECONDS = 60


def until(read, *expected):
    """Wait until `read()` gives the expected value, or any true one, and give that."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        value = read()
        if value == expected[0] if expected else value:
            return value
        assert time.monotonic() < deadline, f"still {value!r}"
        time.sleep(0.02)
