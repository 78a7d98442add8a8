"""Yield points: calls between the steps of a long piece of work, where its owner may pause it."""

from collections.abc import Callable

YieldPoint = Callable[[], None]


def carry_on() -> None:
    """The yield point of work that never pauses."""
