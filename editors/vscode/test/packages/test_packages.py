"""The package for each system, as `make vsix-all` has built it."""

import json
import os
import platform
import re
import subprocess
import sys
import zipfile
from importlib import metadata
from pathlib import PurePosixPath

import lief
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from server.client import Client
from support import REPOSITORY, write_files

MAX_BYTES = 35 * 10**6
TARGETS = {
    "linux-x64": ("ELF", "X86_64"),
    "linux-arm64": ("ELF", "AARCH64"),
    "win32-x64": ("PE", "AMD64"),
    "darwin-arm64": ("MACHO", "ARM64"),
    "darwin-x64": ("MACHO", "X86_64"),
}
MAGIC_NUMBERS = (b"\x7fELF", b"MZ", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")
SYSTEM_LIBRARY = re.compile(
    r"lib(c|m|dl|rt|util|pthread|gcc_s)\.so\.\d|ld-linux.*"
    r"|/usr/lib/.*|/System/.*"
    r"|(api-ms-win-.*|advapi32|bcrypt|bcryptprimitives|iphlpapi|kernel32|msvcrt|ntdll|ole32"
    r"|oleaut32|pdh|powrprof|psapi|rpcrt4|shell32|shlwapi|user32|userenv|version|winmm|ws2_32)\.dll"
)
IMPORT_EVERYTHING = """
import importlib, pkgutil, ratlang, ratls
for package in (ratlang, ratls):
    for found in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        if not found.name.endswith("__main__"):
            importlib.import_module(found.name)
print("imported")
"""
TRAP = "raise SystemExit('a file of the user was imported')"
TRAPS = dict.fromkeys(["gmpy2.py", "pickle.py", "sitecustomize.py", "ratlang/__init__.py"], TRAP)
HALF = "# @type (Rat) -> Rat\n# @example f(1) => 1/2\n# @property f(x) * 2 == x\nfunction (x); x/2"
PROJECT = {"my/f.rat": HALF, **TRAPS}


def package(target):
    return REPOSITORY / f"editors/vscode/rat-{target}.vsix"


@pytest.fixture(scope="module")
def unpack(tmp_path_factory):
    """Gives a target's bundle, in a folder whose name has a space and an accent."""
    home = tmp_path_factory.mktemp("packages") / "é x"

    def unpacked(target):
        if not (home / target).exists():
            with zipfile.ZipFile(package(target)) as archive:
                for entry in archive.infolist():
                    os.chmod(archive.extract(entry, home / target), entry.external_attr >> 16)
        return home / target / "extension/out/bundle"

    return unpacked


def binaries(bundle):
    """Each binary's path, with its code for each processor."""
    for path in bundle.rglob("*"):
        if path.is_file() and path.read_bytes().startswith(MAGIC_NUMBERS):
            yield path, lief.MachO.parse(path) if lief.is_macho(path) else [lief.parse(path)]


def system_of(binary):
    field = {"ELF": "machine_type", "PE": "machine", "MACHO": "cpu_type"}[binary.format.name]
    return binary.format.name, getattr(binary.header, field).name


def libraries_of(binary):
    if binary.format.name == "MACHO":  # whose list also has the binary's own name
        return [each.name for each in binary.libraries if each.command.name != "ID_DYLIB"]
    return [name.lower() for name in binary.libraries]


def distributions(bundle):
    found = metadata.distributions(path=[str(next(bundle.rglob("site-packages")))])
    return {canonicalize_name(each.name): each for each in found}


@pytest.mark.parametrize("target", TARGETS)
class TestEachPackage:
    def test_it_is_small_and_names_its_system(self, target):
        assert package(target).stat().st_size <= MAX_BYTES
        with zipfile.ZipFile(package(target)) as archive:
            assert f'TargetPlatform="{target}"' in archive.read("extension.vsixmanifest").decode()

    def test_each_binary_is_for_that_system_and_has_its_libraries(self, target, unpack):
        found = dict(binaries(unpack(target)))
        names = {path.name.lower() for path in found}
        for start in ("python", "gmpy2", "_psutil"):
            assert any(name.startswith(start) for name in names)
        for path, slices in found.items():
            assert TARGETS[target] in map(system_of, slices), path
            binary = next(each for each in slices if system_of(each) == TARGETS[target])
            assert target != "darwin-arm64" or binary.has_code_signature, path
            for name in libraries_of(binary):
                is_there = PurePosixPath(name).name.lower() in names
                assert is_there or SYSTEM_LIBRARY.fullmatch(name), (path, name)

    def test_it_has_each_dependency_with_its_licence(self, target, unpack):
        bundle = unpack(target)
        installed = distributions(bundle)
        system = target.partition("-")[0]
        markers = {
            "extra": "",
            "python_version": "3.11",
            "sys_platform": system,
            "platform_system": {"win32": "Windows"}.get(system, system.title()),
        }
        for each in installed.values():
            assert any((bundle / f"licences/{each.name}-{each.version}").iterdir())
            for needed in map(Requirement, each.requires or ()):
                if not needed.marker or needed.marker.evaluate(markers):
                    assert installed[canonicalize_name(needed.name)].version in needed.specifier
        assert next(bundle.glob("licences/python-3*/LICENSE")).stat().st_size > 0

    def test_it_has_the_commands_and_no_other(self, target, unpack):
        commands = list((unpack(target) / "bin").iterdir())
        assert sorted(path.stem for path in commands) == ["rat", "ratls"]
        if target != "win32-x64":
            python = unpack(target) / "python/bin/python3.11"
            assert all(path.stat().st_mode & 0o111 for path in [*commands, python])


def meddling(folder):
    """A user's settings for Python, each of which would break the bundle if it were obeyed."""
    write_files(folder, PROJECT | {"lib/python3.11/site-packages/usercustomize.py": TRAP})
    names = ("PYTHONPATH", "PYTHONHOME", "PYTHONUSERBASE", "PYTHONPLATLIBDIR")
    return dict.fromkeys(names, str(folder)) | {"PYTHONEXECUTABLE": str(folder / "python")}


@pytest.fixture
def native(unpack):
    """The bundle for this machine."""
    processor = {"x86_64": "x64", "aarch64": "arm64", "arm64": "arm64"}[platform.machine()]
    return unpack(f"{sys.platform}-{processor}")


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, timeout=900, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.decode()


def test_no_module_that_is_needed_was_left_out(native):
    python = native / "python/bin/python3.11"
    assert output_of(python, "-I", "-c", IMPORT_EVERYTHING) == "imported\n"


def test_the_users_python_settings_and_files_change_nothing(native, tmp_path):
    there = {"cwd": tmp_path, "env": meddling(tmp_path)}
    assert output_of(native / "bin/rat", "1/3 + 1/4", **there) == "7/12\n"
    assert output_of(native / "bin/rat", "test", **there) == "2 passed, 0 failed\n"
    with Client([native / "bin/ratls"], **there) as client:
        assert client.initialize().run(client.open("untitled:1", "1/4 + 1/4"))["value"] == "1/2"


class TestUnderWine:
    @pytest.fixture
    def run(self, unpack, tmp_path):
        def output(program, *arguments, **env):
            env = os.environ | meddling(tmp_path) | env
            line = [REPOSITORY / ".ci/wine", unpack("win32-x64") / program, *arguments]
            return output_of(*line, cwd=tmp_path, env=env)

        return output

    def test_a_script_runs(self, run):
        assert run("bin/rat.exe", "use my f; f(1) + 2^70 > 1") == "1\n"

    def test_a_worker_runs_a_test(self, run):
        assert run("bin/rat.exe", "test") == "2 passed, 0 failed\n"

    def test_no_module_that_is_needed_was_left_out(self, run):
        assert run("python/python.exe", "-I", "-c", IMPORT_EVERYTHING).strip() == "imported"

    def test_the_server_answers_the_handshake(self, run, tmp_path):
        start = {"processId": None, "rootUri": None, "capabilities": {}}
        messages = [
            {"id": 1, "method": "initialize", "params": start},
            {"id": 2, "method": "shutdown"},
            {"method": "exit"},
        ]
        bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in messages]
        framed = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies)
        write_files(tmp_path, {"input": framed})
        answers = run("bin/ratls.exe", WINE_INPUT=str(tmp_path / "input"))
        first, _ = json.JSONDecoder().raw_decode(answers.partition("\r\n\r\n")[2])
        assert first["result"]["serverInfo"]["name"] == "ratls"
