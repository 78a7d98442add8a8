"""Finding a function: in the project's folders, its dependencies, and the bundled library."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Set
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ratlang.base.record import Record
from ratlang.project.bundled import REFLECTING
from ratlang.project.files import UnreadableError, read_text
from ratlang.project.module import BUNDLED_ROOT, FOLDERS, Module
from ratlang.project.spelling import canonical
from ratlang.render import display_path
from ratlang.syntax.source import Source
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS, USE_FOLDERS

if TYPE_CHECKING:
    from ratlang.project.dependencies import Dependency

CONFIG_NAME = "rat.toml"


def absolute(path: Path | str) -> Path:
    """`path` without `..`. Links stay, since a linked file belongs to the folder that it is in."""
    return Path(os.path.abspath(path))


def real_path(path: Path) -> Path:
    """The one path that all the links to a file and all its spellings lead to.

    Unlike `Path.resolve`, it never fails on a loop of links.
    """
    return canonical(Path(os.path.realpath(path)))


def is_hidden(name: str) -> bool:
    """Whether a file's name marks it as a tool's own, like `.git` or Emacs's lock `.#f.rat`."""
    return name.startswith(".")


def has_config(folder: Path) -> bool:
    return os.path.isfile(folder / CONFIG_NAME)


def root_of_folder(folder: Path, is_marked: Callable[[Path], bool] = has_config) -> Path:
    """The project root for a script that runs in `folder`."""
    folder = absolute(folder)
    return next(filter(is_marked, (folder, *folder.parents)), folder)


def root_of_file(path: Path) -> Path:
    """The project root that a file belongs to."""
    return root_of_files_in(absolute(path).parent)


def root_of_files_in(folder: Path, is_marked: Callable[[Path], bool] = has_config) -> Path:
    """The project root of a folder's files. A folder of functions lies directly in its root."""
    return folder.parent if folder.name in FOLDERS else root_of_folder(folder, is_marked)


def read_module(path: Path) -> Module:
    """The Module in a file. If the file cannot be read, an empty one that says why."""
    try:
        return Module(Source(read_text(path).text, path))
    except UnreadableError as error:
        message = str(UnreadableError(display_path(path), error.cause, error.line))
        return Module(Source("", path), unreadable=message)


def read_config_text(root: Path) -> str | UnreadableError:
    """The text of a root's `rat.toml`, which is empty if it has none, or why it cannot be read."""
    try:
        return read_text(root / CONFIG_NAME).text if has_config(root) else ""
    except UnreadableError as error:
        return error


def list_functions(folder: Path) -> frozenset[str]:
    """The names of the functions in a folder, which may be missing."""
    try:
        with os.scandir(folder) as entries:
            files = [entry for entry in entries if entry.name.endswith(".rat")]
    except OSError:
        return frozenset()
    names = (file.name for file in files if is_file(file))
    return frozenset(name.removesuffix(".rat") for name in names if not is_hidden(name))


def is_file(entry: os.DirEntry[str]) -> bool:
    """Whether an entry is a plain file. Unlike `entry.is_file`, it survives a loop of links."""
    return os.path.isfile(entry) if entry.is_symlink() else entry.is_file()


class Files:
    """The source of modules and folder listings. It reads each from the disk once."""

    def __init__(self, read_already: Iterable[Module] = ()) -> None:
        self._modules = {module.path: module for module in read_already if module.path}
        self._listings: dict[Path, frozenset[str]] = {}

    def module(self, path: Path) -> Module:
        if path not in self._modules:
            self._modules[path] = read_module(path)
        return self._modules[path]

    def functions_in(self, folder: Path) -> Set[str]:
        if folder not in self._listings:
            self._listings[folder] = list_functions(folder)
        return self._listings[folder]

    def config_text(self, root: Path) -> str | UnreadableError:
        return read_config_text(root)

    def is_folder(self, path: Path) -> bool:
        return os.path.isdir(path)


class DependencyProblem(Record):
    """Why a dependency, or a name that it may offer, cannot be used."""

    message: str
    hint: str
    needs_fetch: bool = False


class DependencyModule(Module):
    """A file of a dependency as its users see it: it knows its project, and prints by its route.

    A bundled function such as `parse` is one too, where a dependency names it. So it sees that
    dependency's `auto` even when it is called through a variable.
    """

    def __init__(self, original: Module, project: Project) -> None:
        super().__init__(original.source, unreadable=original.unreadable)
        self._original = original
        self.project = project
        if not self.bundled:
            self.printed_name = "/".join((*project.route, self.qualified_name))

    @property
    def original(self) -> Module:
        return self._original


class Project:
    """The functions that code under one root can reach. Without a root, the bundled ones.

    A dependency is a Project too. Its `route` is the entries that lead to it from the project
    `first`. A Project remembers where functions are, so make a new one when files come or go.
    """

    def __init__(
        self,
        root: Path | None,
        files: Files | None = None,
        *,
        first: Project | None = None,
        route: tuple[str, ...] = (),
    ) -> None:
        self.root = None if root == BUNDLED_ROOT else root
        self.files = files or Files()
        self.route = route
        self._first = first
        self._found: dict[tuple[str, str], tuple[Project, Path] | None] = {}
        self._listings: dict[str, Set[str]] = {}
        self._dependency_modules: dict[Path, DependencyModule] = {}
        self._bundled: Project = Project(None, self.files) if self.root else self

    def seen_from(self, module: Module) -> Project:
        """The project in which a module's names are found: a function sees its own project."""
        if isinstance(module, DependencyModule):
            return module.project
        if module.bundled:
            return self._bundled
        # In a circle of dependencies, one of them reaches a file of the first project.
        return self._first if self._first and module.path else self

    def find(self, folder: str, name: str) -> Module | None:
        """The function `folder/name`: the project's own, a dependency's, or the bundled one."""
        key = (folder, name)
        if key not in self._found:
            self._found[key] = self._locate(folder, name)
        found = self._found[key]
        return found[0]._module(found[1]) if found else None

    def place_of(self, function: Module) -> tuple[str, str]:
        """The folder and the name by which a `use` in this project brings in `function`."""
        if function.folder == "my" and self.find("my", function.name) is not function:
            for dependency in self.dependencies:
                if self.find("usr", name := dependency.entry.prefix + function.name) is function:
                    return "usr", name
        return function.folder, function.name

    def problem_with(self, folder: str, name: str) -> DependencyProblem | None:
        """What is wrong with the dependencies, if that may be why `find` finds no `folder/name`."""
        if folder != "usr":
            return None
        if len(offers := self._offers(name)) > 1:
            *others, last = (f"`{each.printed_name}`" for each in offers.values())
            message = f"The dependencies {', '.join(others)} and {last} each offer `{name}`"
            return DependencyProblem(message, f"Give one of them a `prefix` in `{CONFIG_NAME}`.")
        fitting = (each for each in self.dependencies if name.startswith(each.entry.prefix))
        problems = [each.problem for each in fitting if each.problem]
        return max(problems, key=lambda problem: problem.needs_fetch, default=None)

    @property
    def dependencies(self) -> list[Dependency]:
        """The entries of the project's `[dependencies]`."""
        return (self._first or self)._linked.get(self, [])

    @property
    def dependency_projects(self) -> list[Project]:
        """Each other project that the first one depends on, at any depth, the nearest first."""
        return [project for project in (self._first or self)._linked if project.route]

    @property
    def unfetched(self) -> set[str]:
        """The messages that stand for the dependencies that a fetch would get, at any depth."""
        every = (each for some in (self._first or self)._linked.values() for each in some)
        return {each.problem.message for each in every if each.problem and each.problem.needs_fetch}

    @cached_property
    def replaced_operators(self) -> frozenset[str]:
        """The names of the operators' functions that the project has its own version of."""
        own = self.own_names("auto") if self.root else frozenset()
        return frozenset({*INFIX_FUNCTIONS.values(), *PREFIX_FUNCTIONS.values()} & own)

    def replacement(self, operator_function: str) -> Module | None:
        """The project's own version of an operator's function, if it has one."""
        is_replaced = operator_function in self.replaced_operators
        return self.find("auto", operator_function) if is_replaced else None

    def own_names(self, folder: str) -> Set[str]:
        """The names of the files that the project itself has in a folder."""
        if folder not in self._listings:
            self._listings[folder] = self.files.functions_in((self.root or BUNDLED_ROOT) / folder)
        return self._listings[folder]

    def names_in(self, folder: str) -> list[str]:
        """The names of all the functions in a folder: its own, its dependencies', and bundled."""
        offered = (each.offered() for each in (self.dependencies if folder == "usr" else ()))
        return sorted({*self.own_names(folder), *self._bundled.own_names(folder)}.union(*offered))

    def folders_with(self, name: str) -> list[str]:
        """The folders from which `name` could be brought in with `use`. The project's own lead."""
        folders = [
            folder
            for folder in USE_FOLDERS
            if name in self.own_names(folder)
            or name in self._bundled.own_names(folder)
            or (folder == "usr" and self._offers(name))
        ]
        return sorted(
            folders, key=lambda folder: not self.root or name not in self.own_names(folder)
        )

    @cached_property
    def _linked(self) -> dict[Project, list[Dependency]]:
        text = self.files.config_text(self.root) if self.root else ""
        if isinstance(text, str) and "dependencies" not in text:
            return {}  # so that a project which has none never imports a TOML parser
        from ratlang.project.dependencies import link_dependencies

        return link_dependencies(self)

    def _locate(self, folder: str, name: str) -> tuple[Project, Path] | None:
        """The project that has the function `folder/name`, and its file."""
        if name in self.own_names(folder):
            return self, (self.root or BUNDLED_ROOT) / folder / f"{name}.rat"
        if folder == "usr" and (offers := self._offers(name)):
            (project, own_name), *others = offers
            return None if others else project._locate("my", own_name)
        problem = self.problem_with(folder, name)
        if self.root is None or (problem and problem.needs_fetch):
            return None  # a fetch must not change which function a running program gets
        found = self._bundled._locate(folder, name)
        return (self, found[1]) if found and f"{folder}/{name}" in REFLECTING else found

    def _offers(self, name: str) -> dict[tuple[Project, str], Dependency]:
        """The dependencies that offer `usr/name`, by the project and the function's name there."""
        return {
            (each.project, own_name): each
            for each in self.dependencies
            if each.project and name.startswith(each.entry.prefix)
            if (own_name := name.removeprefix(each.entry.prefix)) in each.project.own_names("my")
        }

    def _module(self, path: Path) -> Module:
        original = self.files.module(path)
        if not self.route:
            return original
        seen = self._dependency_modules.get(path)
        if seen is None or seen.original is not original:
            seen = self._dependency_modules[path] = DependencyModule(original, self)
        return seen
