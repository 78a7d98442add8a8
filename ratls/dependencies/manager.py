"""Adding, fetching and updating a project's dependencies."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from ratlang.names.file_scope import nearest
from ratlang.project.checkouts import checkout_holding
from ratlang.project.dependencies import Dependency
from ratlang.project.files import UnreadableError
from ratlang.project.manifest import (
    Entry,
    EntryError,
    check_url,
    dependency_table,
    parse_toml,
    read_entry,
)
from ratlang.project.project import CONFIG_NAME, Files, Project, absolute, real_path
from ratls.dependencies.git import GitError, Progress, fetch_commit
from ratls.dependencies.manifest_edits import read_manifest, with_entries, write_entries


class DependencyError(Exception):
    """A command that could not do its job. Each argument names one entry and its cause."""


@dataclass
class Manager:
    """The commands on the dependencies of the project at `root`.

    Each raises DependencyError or UnreadableError, and then leaves `rat.toml` as it was. `say` is
    told of each step, and `progress` of how far a fetch has come.
    """

    root: Path
    say: Callable[[str], object]
    progress: Progress

    @property
    def _path(self) -> Path:
        return self.root / CONFIG_NAME

    def add(self, source: str, name: str | None, revision: str | None, prefix: str | None) -> None:
        """Add a folder or a git URL. Adding one again changes only the `rev` and `prefix` given."""
        is_url = bool(re.match(r"[^/\\]{2,}:", source)) and not os.path.isdir(source)
        name = _last_part(source, is_url=is_url) if name is None else name
        fields = {"git": source} if is_url else {"path": self._from_root(source)}
        if old := self._entries().get(name):
            if not self._is_same_source(old, Entry(name, **fields)):
                raise DependencyError(
                    f"There is already a dependency `{name}`, from {old.git or old.path}."
                    " Choose another name with `--name`"
                )
            revision, prefix = revision or old.rev, old.prefix if prefix is None else prefix
        try:
            if is_url:
                check_url(source)
                fields["rev"] = self._fetch(name, source, revision or "HEAD", self.root)
            elif revision:
                raise EntryError("is a folder, and `--rev` needs a git URL, such as a `file:` one")
            entry = read_entry(name, {**fields, "prefix": prefix or ""})
        except EntryError as error:
            raise DependencyError(f"The dependency `{name}` {error}") from None
        project = self._write([entry])
        place = f"{entry.git} at {entry.rev[:12]}" if is_url else entry.path
        self.say(f"Added `{name}` from {place}")
        self._point_out_clashes(project)

    def fetch(self) -> None:
        """Fetch all that is missing, at any depth."""
        entries = self._table()
        self._complete(read_manifest(self._path).text, entries)
        self.say("All dependencies are here" if entries else "This project has no dependencies")

    def update(self, name: str | None) -> None:
        """Move the `rev` of one git dependency, or of all, to its remote's head."""
        entries = self._entries()
        if name is not None and name not in entries:
            near = nearest(name, entries)
            hint = f". Did you mean `{near}`?" if near else ""
            raise DependencyError(f"There is no dependency `{name}` in {CONFIG_NAME}{hint}")
        old = [entry for entry in entries.values() if entry.git and name in (None, entry.name)]
        new = [
            each._replace(rev=self._fetch(each.name, each.git, "HEAD", self.root)) for each in old
        ]
        if not old:
            path = f"`{name}` has a `path`, so it is always up to date"
            self.say(path if name else "This project has no git dependencies")
            return
        project = self._write(new)
        for before, after in zip(old, new, strict=True):
            moved = f"Updated `{after.name}` from {before.rev[:12]} to {after.rev[:12]}"
            self.say(f"`{after.name}` is up to date" if before == after else moved)
        self._point_out_clashes(project)

    def _table(self) -> dict[str, object]:
        text = read_manifest(self._path).text
        return dependency_table(parse_toml(text, self._path), self._path)

    def _entries(self) -> dict[str, Entry]:
        entries = {}
        for name, fields in self._table().items():
            try:
                entries[name] = read_entry(name, fields)
            except EntryError as error:
                raise DependencyError(f"The dependency `{name}` {error}") from None
        return entries

    def _write(self, entries: list[Entry]) -> Project:
        """Put `entries` into `rat.toml`, once they are known to work."""
        if checkout_holding(real_path(self.root)):
            raise DependencyError("This project was fetched, so it is read-only")
        text = with_entries(read_manifest(self._path).text, self._path, entries)
        project = self._complete(text, [entry.name for entry in entries])
        write_entries(self._path, entries)
        return project

    def _complete(self, text: str, names: Iterable[str]) -> Project:
        """Fetch all that some entries need, if `text` were the project's `rat.toml`."""
        failures: dict[tuple[str, str], str] = {}  # by URL and commit
        while True:
            project = Project(self.root, _Draft(self.root, text))
            faulty = [each for each in _reached(project, {*names}) if each.problem]
            missing = [d for d in faulty if d.problem and d.problem.needs_fetch]
            untried = (d for d in missing if (d.entry.git, d.entry.rev) not in failures)
            if (dependency := next(untried, None)) is None:
                break
            entry, start = dependency.entry, dependency.user.root or self.root
            try:
                if self._fetch(dependency.printed_name, entry.git, entry.rev, start) != entry.rev:
                    cause = "has a `rev` that is the id of a tag, not of a commit"
                    raise DependencyError(f"The dependency `{dependency.printed_name}` {cause}")
            except DependencyError as error:
                failures[entry.git, entry.rev] = error.args[0]
        if faulty:
            causes = (
                failures.get((each.entry.git, each.entry.rev), each.problem.message)
                for each in faulty
                if each.problem
            )
            raise DependencyError(*dict.fromkeys(causes))
        return project

    def _fetch(self, name: str, url: str, revision: str, start: Path) -> str:
        self.say(f"Fetching `{name}` from {url}")
        try:
            return fetch_commit(url, revision, start, self.progress)
        except GitError as error:
            raise DependencyError(f"The dependency `{name}` cannot be fetched: {error}") from None

    def _from_root(self, folder: str) -> str:
        """A path from the working folder as `rat.toml` has it. An absolute one stays so."""
        if os.path.isabs(folder):
            return Path(folder).as_posix()
        return Path(os.path.relpath(absolute(folder), self.root)).as_posix() if folder else ""

    def _is_same_source(self, old: Entry, new: Entry) -> bool:
        folders = {real_path(self.root / each.path) for each in (old, new)}
        return old.git == new.git and len(folders) == 1

    def _point_out_clashes(self, project: Project) -> None:
        offered = {name for dependency in project.dependencies for name in dependency.offered()}
        for name in sorted(offered):
            problem = project.problem_with("usr", name)
            if problem and not project.find("usr", name):
                self.say(f"note: {problem.message}. {problem.hint}")


class _Draft(Files):
    """The disk, with another text for the `rat.toml` of one root."""

    def __init__(self, root: Path, text: str) -> None:
        super().__init__()
        self._root = root
        self._text = text

    def config_text(self, root: Path) -> str | UnreadableError:
        return self._text if root == self._root else super().config_text(root)


def _reached(project: Project, names: set[str]) -> list[Dependency]:
    """The project's dependencies of these names, and all that they lead to."""
    found = [each for each in project.dependencies if each.entry.name in names]
    seen = {project}
    for dependency in found:  # grows as it goes
        if dependency.project and dependency.project not in seen:
            seen.add(dependency.project)
            found += dependency.project.dependencies
    return found


def _last_part(source: str, *, is_url: bool) -> str:
    """The name that a source suggests: `dice` for `https://example.org/dice.git`."""
    if not is_url:
        return absolute(source).name
    path = unquote(source).rstrip("/").removesuffix(".git").rstrip("/")
    return re.split(r"[/:\\]", path)[-1]
