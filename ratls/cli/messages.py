"""What the commands tell their user, on standard error."""

import sys

from ratlang.render import paint, visible, wants_colour
from ratlang.syntax.diagnostic import Severity


def say(message: str) -> None:
    print(visible(message), file=sys.stderr)


def report(severity: Severity, message: str) -> None:
    label = paint(severity, severity, wants_colour(sys.stderr))
    print(f"{label}: {visible(message)}", file=sys.stderr)


def counted(count: int, noun: str) -> str:
    """A number with its noun, such as "1 file" or "1,200 files"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
