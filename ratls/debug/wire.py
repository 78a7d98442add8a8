"""The Debug Adapter Protocol's messages as bytes, and the fields of a request."""

import json
import os
import re
from contextlib import suppress
from itertools import accumulate
from typing import Any, BinaryIO, TypeAlias, TypeVar

Json: TypeAlias = dict[str, Any]
T = TypeVar("T")

_LONGEST_MESSAGE = 2**28  # bytes
_DEEPEST_MESSAGE = 100
_KINDS = {
    str: "a string",
    int: "an integer",
    bool: "true or false",
    list: "an array",
    dict: "an object",
}


class RequestError(Exception):
    """A request cannot be carried out. The message tells the user why."""


def read_message(stream: BinaryIO) -> Json:
    """The next message. Raises EOFError at the end, and RequestError if it cannot be read."""
    length = None
    while (line := stream.readline()).strip():
        # Whatever is left of a message that could not be read stands before the next header.
        _, name, value = line.lower().rpartition(b"content-length:")
        if name and value.strip().isdigit() and len(value) < 20:
            length = int(value)
    if not line:
        raise EOFError
    if length is None or length > _LONGEST_MESSAGE:
        raise RequestError("The message has no valid `Content-Length` header")
    body = stream.read(length)
    if _depth(body) > _DEEPEST_MESSAGE:
        raise RequestError("The message is not read, because it is nested too deeply")
    try:
        message = json.loads(body.decode())
    except ValueError as error:
        raise RequestError(f"The message is not valid JSON: {error}") from None
    if type(message) is not dict:
        raise RequestError("The message is not a JSON object")
    return message


def _depth(body: bytes) -> int:
    """How deeply JSON is nested. Python's parser could overflow the stack before it found out."""
    marks = re.findall(rb'"(?:[^"\\]++|\\.)*+"?|([][{}])', body)
    return max(accumulate(1 if mark in b"[{" else -1 for mark in marks if mark), default=0)


def write_message(stream: BinaryIO, message: Json) -> None:
    """Send a message at once."""
    body = json.dumps(message).encode()
    stream.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
    stream.flush()


def optional(fields: Json, name: str, kind: type[T]) -> T | None:
    """A field of a request, or None if it is missing or null. Raises RequestError."""
    value = fields.get(name)
    if value is not None and type(value) is not kind:
        raise RequestError(f"`{name}` must be {_KINDS[kind]}")
    return value


def required(fields: Json, name: str, kind: type[T]) -> T:
    """A field that a request must have. Raises RequestError."""
    value = optional(fields, name, kind)
    if value is None:
        raise RequestError(f"`{name}` is missing")
    return value


def optional_path(fields: Json, name: str) -> str | None:
    """Like `optional`, for a string that can name a file."""
    path = optional(fields, name, str)
    with suppress(UnicodeError):
        if b"\0" not in os.fsencode(path or ""):
            return path
    raise RequestError(f"`{name}` has a character that no path can have")


def array(fields: Json, name: str, kind: type[T]) -> list[T]:
    """A field that is an array of one kind, and empty if it is missing. Raises RequestError."""
    items = optional(fields, name, list) or []
    if any(type(item) is not kind for item in items):
        raise RequestError(f"Each element of `{name}` must be {_KINDS[kind]}")
    return items
