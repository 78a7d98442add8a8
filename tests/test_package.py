"""The wheel, as a user would get it."""

import shutil
import subprocess
import sys
import zipfile

from support import REPOSITORY, command

FOLDERS = {"interpreter/ratlang": "ratlang", "stdlib": "ratlang/stdlib", "ratls": "ratls"}


def test_the_wheel_holds_the_whole_product_and_nothing_else(tmp_path):
    source, installed, empty = (tmp_path / name for name in ("source", "installed", "empty"))
    for folder in FOLDERS:
        shutil.copytree(REPOSITORY / folder, source / folder)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(REPOSITORY / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path]
    subprocess.run([*build, source], check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert packed == {
        f"{package}/{path.relative_to(source / folder).as_posix()}"
        for folder, package in FOLDERS.items()
        for path in (source / folder).rglob("*")
        if path.suffix in (".py", ".rat", ".typed", ".html", ".css", ".js", ".svg")
    }

    empty.mkdir()
    there = {"cwd": empty, "env": {"PYTHONPATH": str(installed)}}
    assert command("rat", "-std", "root(2, 2, 1e-5)", **there).stdout == "46341/32768\n"
    where = "from ratlang.project.module import BUNDLED_ROOT; print(BUNDLED_ROOT)"
    assert command("python", "-c", where, **there).stdout.startswith(str(installed))

    for arguments in (["init"], ["doc"], ["doc", "--format", "markdown"]):
        assert command("ratls", *arguments, **there).returncode == 0
    for name in ("my/halfway.html", "assets/site.css", "index.md"):
        assert (empty / "build/doc" / name).is_file()
