"""Where each entry of a project's `[dependencies]` leads, or why it leads nowhere."""

from collections.abc import Iterator, Set
from pathlib import Path

from ratlang.base.record import Record
from ratlang.project.checkouts import checkout_holding, checkouts_folder
from ratlang.project.files import UnreadableError
from ratlang.project.manifest import Entry, EntryError, dependency_table, parse_toml, read_entry
from ratlang.project.project import CONFIG_NAME, DependencyProblem, Project, absolute, real_path
from ratlang.render import display_path


class Dependency(Record):
    """An entry of the project `user`, with the `project` that it leads to, or else a `problem`."""

    user: Project
    entry: Entry
    project: Project | None = None
    problem: DependencyProblem | None = None

    @property
    def printed_name(self) -> str:
        """The entries that lead to it, as in `money/base`."""
        return "/".join((*self.user.route, self.entry.name))

    def offered(self) -> Set[str]:
        """The names of the functions that it gives its user, each after the prefix."""
        names = self.project.own_names("my") if self.project else ()
        return {self.entry.prefix + name for name in names}


def link_dependencies(first: Project) -> dict[Project, list[Dependency]]:
    """The dependencies of `first`, and of each project that it reaches.

    The search is breadth first, so a project that several entries lead to has the shortest route.
    """
    assert first.root
    by_root, pending = {real_path(first.root): first}, [first]
    linked: dict[Project, list[Dependency]] = {}
    for user in pending:  # grows as it goes
        linked[user] = []
        for dependency, root in _read_entries(user):
            linked[user].append(dependency)
            if root is None:
                continue
            if (real := real_path(root)) not in by_root:
                route = (*user.route, dependency.entry.name)
                by_root[real] = Project(root, first.files, first=first, route=route)
                pending.append(by_root[real])
            dependency.project = by_root[real]
    return linked


def _read_entries(user: Project) -> Iterator[tuple[Dependency, Path | None]]:
    """Each of a project's dependencies with its root, which is None if it has a problem."""
    if user.root is None:
        return
    path, text = user.root / CONFIG_NAME, user.files.config_text(user.root)
    try:
        if isinstance(text, UnreadableError):
            raise UnreadableError(path, text.cause, text.line)
        table = dependency_table(parse_toml(text, path), path)
    except UnreadableError as error:
        cause = UnreadableError(display_path(path), error.cause, error.line)
        problem = DependencyProblem(f"The dependencies cannot be read: {cause}", "Mend that file.")
        yield Dependency(user, Entry(""), problem=problem), None
        return
    for name, fields in table.items():
        dependency, root = Dependency(user, Entry(name)), None
        subject = f"The dependency `{dependency.printed_name}`"
        try:
            dependency.entry = read_entry(name, fields)
            root = _locate(dependency.entry, user)
            if root is None:
                hint = "Run `ratls fetch`."
                dependency.problem = DependencyProblem(
                    f"{subject} has not been fetched", hint, True
                )
        except EntryError as error:
            hint = f"Its entry is in {display_path(path)}."
            dependency.problem = DependencyProblem(f"{subject} {error}", hint)
        yield dependency, root


def _locate(entry: Entry, user: Project) -> Path | None:
    """The root that an entry leads to, or None if it must be fetched. Raises EntryError."""
    assert user.root
    if entry.git:
        root = checkouts_folder() / entry.rev
        if not user.files.is_folder(root):
            return None
        place = f"commit {entry.rev[:12]} of {entry.git}"
    else:
        root, place = _follow_path(user.root, entry.path), f"`{entry.path}`"
        if not user.files.is_folder(root):
            raise EntryError(f"is not there: {place} is not a folder")
    if not user.files.is_folder(root / "my"):
        raise EntryError(f"is not a rat library: {place} has no `my/` folder")
    return root


def _follow_path(start: Path, path: str) -> Path:
    """The folder at `path`, spelt without resolving links where that is the same folder."""
    spelt, real = absolute(start / path), real_path(start / path)
    checkout = checkout_holding(start)
    if checkout and not real.is_relative_to(real_path(checkout)):
        raise EntryError(f"has the path `{path}`, which leaves the checkout that it is in")
    return spelt if real_path(spelt) == real else real
