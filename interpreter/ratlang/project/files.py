"""Reading users' text files, in whichever Unicode encoding they were saved."""

import codecs
import errno
import os
from pathlib import Path

from ratlang.base.limits import MAX_FILE_BYTES
from ratlang.base.record import Record
from ratlang.syntax.source import LINE_BREAK

_FIRST_READ_BYTES = 2**16  # read first, since `read(n)` allocates n bytes
# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


class UnreadableError(Exception):
    """A file that cannot be read or used. The message names the file, the line and the cause."""

    def __init__(self, name: Path | str, cause: str, line: int | None = None) -> None:
        super().__init__(f"{name}:{line}: {cause}" if line else f"{name}: {cause}")
        self.cause = cause
        self.line = line


class TextFile(Record):
    """A file's text, with its line endings as they are, its encoding and its byte-order mark."""

    text: str
    encoding: str = "utf-8"
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        """Encode `text` with this file's encoding and byte-order mark."""
        return self.mark + text.encode(self.encoding)


def read_text(path: Path) -> TextFile:
    """The text in a file. Raises UnreadableError."""
    try:
        with path.open("rb") as file:
            data = file.read(_FIRST_READ_BYTES)
            if len(data) == _FIRST_READ_BYTES:
                data += file.read(MAX_FILE_BYTES + 1 - _FIRST_READ_BYTES)
    except OSError as error:
        # Windows calls a name that no file can have, such as a wildcard, an invalid argument.
        cause = os.strerror(errno.ENOENT) if error.errno == errno.EINVAL else error.strerror
        raise UnreadableError(path, f"cannot be read: {cause}") from None
    except ValueError:  # the system cannot be asked for such a name
        cause = "a null character" if "\0" in str(path) else "that character"
        raise UnreadableError(path, f"cannot be read: a file's name cannot hold {cause}") from None
    return decode(data, path)


def decode(data: bytes, name: Path | str) -> TextFile:
    """The text in `data`. Raises UnreadableError, with `name` as the file's name."""
    if len(data) > MAX_FILE_BYTES:
        raise UnreadableError(name, f"too large: the limit is {MAX_FILE_BYTES // 2**20} MiB")
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    encoding = _MARKS[mark] if mark else _unmarked_encoding(data)
    data = data[len(mark) :]
    try:
        return TextFile(data.decode(encoding), encoding, mark)
    except UnicodeDecodeError as error:
        line = len(LINE_BREAK.findall(data[: error.start].decode(encoding))) + 1
        cause = f"byte 0x{data[error.start]:02X} is not valid {encoding.upper()}"
        if encoding == "utf-8":
            cause += "; the file may be in a legacy code page"
        raise UnreadableError(name, f"{cause}. Save it as UTF-8", line) from None


def _unmarked_encoding(data: bytes) -> str:
    """The encoding of text that has no byte-order mark."""
    # All our formats start with ASCII, so in UTF-16 one of the first two bytes is zero.
    if len(data) % 2 == 0 and data[:2].count(0) == 1:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"
