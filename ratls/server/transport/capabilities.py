"""What the client says that it can do."""

from typing import Any


class Capabilities:
    """The `capabilities` of the `initialize` request, looked up by their dotted names in LSP.

    They are kept as plain JSON, so that a malformed one only counts as absent.
    """

    def __init__(self, given: object = None) -> None:
        self._given = given

    def has(self, name: str) -> bool:
        """Whether a flag is true, or a group of options is present."""
        value = self._find(name)
        return value is True or isinstance(value, dict)

    def values(self, name: str) -> list[Any]:
        """The members of a list of options. There are none if it is absent."""
        value = self._find(name)
        return value if isinstance(value, list) else []

    def number(self, name: str) -> int | None:
        """A count or a limit, or None if it is absent."""
        value = self._find(name)
        return value if type(value) is int and value >= 0 else None

    def _find(self, name: str) -> object:
        value = self._given
        for part in name.split("."):
            value = value.get(part) if isinstance(value, dict) else None
        return value
