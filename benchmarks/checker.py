"""The speed of `ratls check`: against pyflakes, and on a library of ten times the size.

Each figure is the best of several runs of a real process, start-up included. The rat library is
made of copies of the tests' sample programs; pyflakes reads as many lines of Python's own library.
"""

import re
import subprocess
import sys
import sysconfig
import tempfile
import time
from itertools import count, islice
from pathlib import Path

SAMPLES = sorted((Path(__file__).parent.parent / "tests/check/programs/my").glob("*.rat"))
RATLS = Path(sys.executable).parent / "ratls"
RUNS = 5


def write_library(root: Path, size: int) -> int:
    """Write `size` functions that use each other, and give the number of their lines."""
    texts = {path.stem: path.read_text("utf-8") for path in SAMPLES}
    # Those that others use come first, so that a last, partial copy is whole in itself.
    order = sorted(texts, key=lambda name: "use my" in texts[name])
    own_names = re.compile(rf"\b({'|'.join(texts)})\b")
    (root / "my").mkdir(parents=True)
    lines = 0
    for copy, name in islice(((copy, name) for copy in count() for name in order), size):
        text = own_names.sub(rf"\1_{copy}", texts[name])
        (root / f"my/{name}_{copy}.rat").write_text(text, "utf-8")
        lines += text.count("\n")
    return lines


def python_files(wanted_lines: int) -> tuple[list[Path], int]:
    paths, lines = [], 0
    for path in sorted(Path(sysconfig.get_path("stdlib")).glob("*.py")):
        if lines < wanted_lines:
            paths.append(path)
            lines += path.read_bytes().count(b"\n")
    return paths, lines


def seconds(command: list[str | Path], statuses: tuple[int, ...]) -> float:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in statuses or "Traceback" in done.stderr:
        sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small"), Path(folder, "large")
        small_lines, large_lines = write_library(small, 100), write_library(large, 1000)
        paths, python_lines = python_files(large_lines)
        rounds = [
            (
                seconds([RATLS, "check", small], (0,)),
                seconds([RATLS, "check", large], (0,)),
                seconds([sys.executable, "-m", "pyflakes", *paths], (0, 1)),
            )
            for _ in range(RUNS)
        ]
    small_time, large_time, python_time = map(min, zip(*rounds, strict=True))
    print("| Command | Files | Lines | Seconds | Lines a second |\n|---|--:|--:|--:|--:|")
    for name, files, lines, taken in (
        ("ratls check", 100, small_lines, small_time),
        ("ratls check", 1000, large_lines, large_time),
        ("pyflakes", len(paths), python_lines, python_time),
    ):
        print(f"| `{name}` | {files:,} | {lines:,} | {taken:.2f} | {lines / taken:,.0f} |")
    speed, growth = large_lines / large_time / (python_lines / python_time), large_time / small_time
    print("\n| Measure | Ratio | Target | Met |\n|---|--:|--:|---|")
    for name, ratio, target, is_met in (
        ("Lines a second, against pyflakes", speed, "1 or more", speed >= 1),
        ("Time for 1,000 files, against 100", growth, "10 or less", growth <= 10),
    ):
        print(f"| {name} | {ratio:.2f} | {target} | {'yes' if is_met else 'no'} |")


if __name__ == "__main__":
    main()
