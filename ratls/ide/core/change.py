"""`Change`, an edit that may span files, and the error that refuses one."""

from dataclasses import dataclass, field
from pathlib import Path

from ratlang.project.checkouts import checkout_holding
from ratlang.syntax.diagnostic import Edit
from ratlang.syntax.source import Source

FETCHED_IS_READ_ONLY = "That is in a fetched dependency, which is read-only."


class RefusedError(Exception):
    """What the user asked for cannot be done. The text says why."""


@dataclass
class Change:
    """Files to create, edits to make and files to move, in that order.

    Each of the `warnings` tells the user of something that the change will break. A `rat.toml` in
    the folder `root_to_mark` would fix some of that.
    """

    edits: dict[Source, list[Edit]] = field(default_factory=dict)
    moves: list[tuple[Path, Path]] = field(default_factory=list)
    new_files: dict[Path, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    root_to_mark: Path | None = None

    @property
    def touches_checkout(self) -> bool:
        """Whether it would change a fetched dependency."""
        edited = (source.path for source in self.edits if source.path)
        paths = (*edited, *self.new_files, *(path for move in self.moves for path in move))
        return any(map(checkout_holding, paths))


def rewriting(source: Source, text: str) -> list[Edit]:
    """At most one edit that turns `source` into `text`. Equal lines at both ends are left out."""
    old, new = _lines(source), _lines(Source(text))
    same = 0
    while same < min(len(old), len(new)) and old[same] == new[same]:
        same += 1
    start = sum(map(len, old[:same]))
    old, new = old[same:], new[same:]
    while old and new and old[-1] == new[-1]:
        del old[-1], new[-1]
    return [Edit(start, start + sum(map(len, old)), "".join(new))] if old or new else []


def _lines(source: Source) -> list[str]:
    """The lines of `source`, each with its ending."""
    starts = source.line_starts
    return [source.text[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
