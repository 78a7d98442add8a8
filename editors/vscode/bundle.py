"""Puts Python, ratls and its dependencies for one system into a folder that can be moved.

    python bundle.py TARGET WHEEL FOLDER

`bin/` gets the commands, `python/` all that they run, and `licences/` the terms of each part.
No binary is changed, since on macOS that would void its signature.
"""

import io
import json
import os
import shutil
import subprocess
import sys
import zipfile
from importlib import metadata, resources
from pathlib import Path, PurePosixPath
from typing import NamedTuple

REPOSITORY = Path(__file__).resolve().parents[2]
PYTHON_VERSION = "3.11"  # that of `.ci/install`
OLDEST_MACOS = "11.0"


class Target(NamedTuple):
    """A system, in the words of conda and of uv."""

    conda: str
    uv: str

    @property
    def is_windows(self) -> bool:
        return self.conda.startswith("win")

    @property
    def executable(self) -> str:
        return "python.exe" if self.is_windows else f"bin/python{PYTHON_VERSION}"

    @property
    def standard_library(self) -> str:
        return "Lib" if self.is_windows else f"lib/python{PYTHON_VERSION}"


TARGETS = {
    "linux-x64": Target("linux-64", "x86_64-manylinux_2_28"),
    "linux-arm64": Target("linux-aarch64", "aarch64-manylinux_2_28"),
    "win32-x64": Target("win-64", "x86_64-pc-windows-msvc"),
    "darwin-arm64": Target("osx-arm64", "aarch64-apple-darwin"),
    "darwin-x64": Target("osx-64", "x86_64-apple-darwin"),
}

# Modules of the standard library that ratls does without. Their shared libraries go with them.
UNUSED_MODULES = {
    *("_crypt", "_curses", "_curses_panel", "_dbm", "_gdbm", "_hashlib", "_msi", "_sqlite3"),
    *("_ssl", "_tkinter", "curses", "distutils", "ensurepip", "idlelib", "lib2to3", "nis"),
    *("pydoc_data", "readline", "sqlite3", "test", "tkinter", "turtledemo", "venv"),
}
UNUSED_PREFIXES = ("__pycache__", "_test", "_ctypes_test", "_xx", "config-", "site-packages", "xx")
# Windows 10 has the Universal C Runtime built in.
SYSTEM_PACKAGES = {"ucrt"}


class Package(NamedTuple):
    """A conda package as it was downloaded. An installed one has local paths patched in."""

    name: str
    title: str
    folder: Path
    files: list[PurePosixPath]


def main(target_name: str, wheel: Path, bundle: Path) -> None:
    if target_name not in TARGETS:
        sys.exit(f"There is no target {target_name}. The targets are {', '.join(TARGETS)}.")
    target = TARGETS[target_name]
    site_packages = bundle / "python" / target.standard_library / "site-packages"
    packages = copy_python(target, bundle / "python")
    install_wheel(target, wheel, site_packages)
    distributions = list(metadata.distributions(path=[str(site_packages)]))
    (ratls,) = (each for each in distributions if each.name == "ratls")
    for command in ratls.entry_points.select(group="console_scripts"):
        write_launcher(target, command, bundle / "bin")
    if target.is_windows:
        distributions.append(metadata.distribution("distlib"))
    copy_licences(packages, distributions, bundle / "licences")


def program(name: str) -> Path:
    """The folder of a program from conda-forge, which is installed on first use."""
    return Path(subprocess.check_output([REPOSITORY / ".ci/install", name], text=True).strip())


def conda_packages(target: Target) -> dict[str, Package]:
    """Python and all that it depends on, by name."""
    environment = program(f"python-for-{target.conda}")
    packages = {}
    for file in sorted(environment.glob("conda-meta/*.json")):
        record = json.loads(file.read_text("utf-8"))
        name, folder = record["name"], Path(record["extracted_package_dir"])
        if not folder.is_dir():
            sys.exit(f"micromamba's cache has lost {name}. Delete {environment} and try again.")
        listing = json.loads((folder / "info/paths.json").read_text("utf-8"))["paths"]
        files = [PurePosixPath(entry["_path"]) for entry in listing]
        title = f"{name}-{record['version']}"
        packages[name] = Package(name, title, folder, files)
    return packages


def copy_python(target: Target, destination: Path) -> list[Package]:
    """Copy the interpreter with the libraries that it loads. Gives the packages that had a part."""
    packages = conda_packages(target)
    python = packages["python"]
    binaries = []
    for file in python.files:
        if str(file) == target.executable or is_used_module(target, file):
            copy(python.folder / file, destination / file)
            if str(file) == target.executable or file.suffix in (".so", ".pyd"):
                binaries.append(destination / file)

    # On Windows a library is found beside the executable, and elsewhere in `lib`.
    home = destination if target.is_windows else destination / "lib"
    unused = shared_libraries([it for it in packages.values() if it.name not in SYSTEM_PACKAGES])
    # No part of Python names these two, but wheels count on them.
    wanted = {"python3.dll", "vcruntime140_1.dll"} & unused.keys()
    used = {python.name: python}
    while binaries or wanted:
        if binaries:
            # A binary holds the name of each library that it loads.
            contents = binaries.pop().read_bytes().lower()
            wanted |= {name for name in unused if f"{name}\0".encode() in contents}
        else:
            package, file = unused.pop(wanted.pop())
            copy(package.folder / file, home / file.name)
            binaries.append(home / file.name)
            used[package.name] = package
    return list(used.values())


def is_used_module(target: Target, file: PurePosixPath) -> bool:
    """Whether a file belongs to a part of the standard library that is kept."""
    if not (file.is_relative_to(target.standard_library) or file.parts[0] == "DLLs"):
        return False
    names = [part.partition(".")[0] for part in file.parts]
    return not any(name in UNUSED_MODULES or name.startswith(UNUSED_PREFIXES) for name in names)


def shared_libraries(packages: list[Package]) -> dict[str, tuple[Package, PurePosixPath]]:
    """The packages' shared libraries, by their names in lower case."""
    return {
        file.name.lower(): (package, file)
        for package in packages
        for file in package.files
        if str(file.parent) in (".", "lib", "Library/bin")
        # A bare `.so` is a name for the linker, and not for the loader.
        and (file.suffix in (".dll", ".dylib") or ".so." in file.name)
    }


def install_wheel(target: Target, wheel: Path, site_packages: Path) -> None:
    """Unpack a wheel and its dependencies. Unlike pip, uv can resolve them for another system."""
    install = [program("uv") / "bin/uv", "pip", "install", "--quiet", "--link-mode=copy"]
    install += [f"--python={sys.executable}", f"--python-version={PYTHON_VERSION}"]
    install += [f"--python-platform={target.uv}", "--only-binary=:all:", "--refresh-package=ratls"]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    subprocess.run([*install, f"--target={site_packages}", wheel], env=environment, check=True)
    # These name paths on the machine that builds.
    shutil.rmtree(site_packages / "bin")
    for file in site_packages.glob("*.dist-info/direct_url.json"):
        file.unlink()


def write_launcher(target: Target, command: metadata.EntryPoint, folder: Path) -> None:
    """Write a command that starts the bundled Python, which `-I` keeps from the user's settings."""
    code = f"import sys; from {command.module} import {command.attr}; sys.exit({command.attr}())"
    folder.mkdir(exist_ok=True)
    if target.is_windows:
        # The launcher that pip uses. A batch file would have cmd read `^` and `>` in a script.
        launcher = (resources.files("distlib") / "t64.exe").read_bytes()
        shebang = f"#!<launcher_dir>\\..\\python\\{target.executable} -I\n".encode()
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w") as files:
            files.writestr("__main__.py", code)
        (folder / f"{command.name}.exe").write_bytes(launcher + shebang + archive.getvalue())
    else:
        script = folder / command.name
        script.write_text(
            "#!/bin/sh\n"
            "unset PYTHONEXECUTABLE __PYVENV_LAUNCHER__  # Python obeys these in spite of -I\n"
            "case $0 in */*) here=${0%/*} ;; *) here=. ;; esac\n"
            f'exec "$here/../python/{target.executable}" -I -c "{code}" "$@"\n'
        )
        script.chmod(0o755)


def copy_licences(
    packages: list[Package], distributions: list[metadata.Distribution], destination: Path
) -> None:
    """Give each part a folder with its licence files. A part that has none stops the build."""
    texts = {
        package.title: sorted(package.folder.glob("info/licenses/**/*")) for package in packages
    }
    for each in distributions:
        texts[f"{each.name}-{each.version}"] = licence_files(each)
    for title, paths in texts.items():
        found = [path for path in paths if path.is_file()]
        if not found:
            sys.exit(f"{title} comes with no licence, so it cannot be bundled.")
        common = os.path.commonpath([path.parent for path in found])
        for path in found:
            copy(path, destination / title / path.relative_to(common))


def licence_files(distribution: metadata.Distribution) -> list[Path]:
    """A wheel's licence files. Without any, its main module, if that starts with the MIT terms."""
    paths = {PurePosixPath(file): Path(str(file.locate())) for file in distribution.files or ()}
    main = paths.get(PurePosixPath(distribution.name, "__init__.py"))
    has_terms = main and b"Permission is hereby granted" in main.read_bytes()
    return [paths[file] for file in paths if is_licence(file)] or (
        [main] if main and has_terms else []
    )


def is_licence(file: PurePosixPath) -> bool:
    starts = ("licen", "copying", "notice")
    is_metadata = file.parts[0].endswith(".dist-info")
    return is_metadata and any(part.lower().startswith(starts) for part in file.parts)


def copy(source: Path, destination: Path) -> None:
    """Copy a file with its mode. A link becomes a file, since a .vsix cannot hold one."""
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, destination)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
