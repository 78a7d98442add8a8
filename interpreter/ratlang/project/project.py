"""Finding a function: in the project's folders first, then in the bundled library."""

import os
from collections.abc import Callable, Iterable, Set
from functools import cached_property
from pathlib import Path

from ratlang.project.files import UnreadableError, read_text
from ratlang.project.module import BUNDLED_ROOT, FOLDERS, Module
from ratlang.project.spelling import canonical
from ratlang.render import display_path
from ratlang.syntax.source import Source
from ratlang.syntax.tokens import INFIX_FUNCTIONS, PREFIX_FUNCTIONS, USE_FOLDERS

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


class Project:
    """The functions that code under one root can reach. Without a root, the bundled ones.

    It remembers where functions are, so make a new one when files come or go.
    """

    def __init__(self, root: Path | None, files: Files | None = None) -> None:
        self.root = None if root == BUNDLED_ROOT else root
        self.files = files or Files()
        self._found: dict[tuple[str, str], Path | None] = {}
        self._listings: dict[str, list[tuple[Path, Set[str]]]] = {}
        self._bundled = Project(None, self.files) if self.root else self

    def seen_from(self, module: Module) -> "Project":
        """The project in which a module's names are found. A bundled one sees only the bundle."""
        return self._bundled if module.bundled else self

    def find(self, folder: str, name: str) -> Module | None:
        """The function `folder/name`: the project's own, or else the bundled one."""
        key = (folder, name)
        if key not in self._found:
            home = next((path for path, names in self._listed(folder) if name in names), None)
            self._found[key] = home and home / f"{name}.rat"
        path = self._found[key]
        return self.files.module(path) if path else None

    @cached_property
    def replaced_operators(self) -> frozenset[str]:
        """The names of the operators' functions that the project has its own version of."""
        own = self._listed("auto")[0][1] if self.root else frozenset()
        return frozenset({*INFIX_FUNCTIONS.values(), *PREFIX_FUNCTIONS.values()} & own)

    def replacement(self, operator_function: str) -> Module | None:
        """The project's own version of an operator's function, if it has one."""
        is_replaced = operator_function in self.replaced_operators
        return self.find("auto", operator_function) if is_replaced else None

    def names_in(self, folder: str) -> list[str]:
        """The names of all the functions in a folder, the project's and the bundled ones."""
        return sorted({name for _, names in self._listed(folder) for name in names})

    def folders_with(self, name: str) -> list[str]:
        """The folders from which `name` could be brought in with `use`."""
        return [f for f in USE_FOLDERS if any(name in names for _, names in self._listed(f))]

    def _listed(self, folder: str) -> list[tuple[Path, Set[str]]]:
        """Each place for a folder's functions, in the order of search, with the names there."""
        if folder not in self._listings:
            paths = [root / folder for root in (self.root, BUNDLED_ROOT) if root]
            self._listings[folder] = [(path, self.files.functions_in(path)) for path in paths]
        return self._listings[folder]
