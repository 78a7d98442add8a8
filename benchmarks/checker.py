"""The speed of `ratls check`: against pyflakes, and on a library of ten times the size.
Also that of `ratls doc`, against `ratls check`.

Each figure is the best of several runs of a real process, start-up included. The rat library is
made of copies of the tests' sample programs. How many lines a second pyflakes reads depends much
on the code, so it reads two kinds: this project's source, which like the rat library is small,
dense files, and modules of Python's own library, which are large and rich in prose.

Usage: python benchmarks/checker.py [RATLS ...]

Each RATLS is another `ratls` command, such as a release's, to compare with in CPU time.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

REPOSITORY = Path(__file__).resolve().parent.parent
SAMPLES = sorted((REPOSITORY / "tests/check/programs/my").glob("*.rat"))
RATLS = Path(sys.executable).parent / "ratls"
RUNS = 5


def pin() -> None:
    """Keep this process to one core. Outside Linux, `ratls check` uses only one anyway."""
    if sys.platform == "linux":
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


class Job(NamedTuple):
    name: str
    command: list[str | Path]
    files: list[Path]
    on_one_core: bool = False
    folder: Path | None = None

    @property
    def lines(self) -> int:
        return sum(path.read_bytes().count(b"\n") for path in self.files)

    def seconds(self) -> float:
        prepare = pin if self.on_one_core else None
        if self.folder:
            shutil.rmtree(self.folder / "build", ignore_errors=True)
        start = time.perf_counter()
        done = subprocess.run(
            self.command, capture_output=True, text=True, preexec_fn=prepare, cwd=self.folder
        )
        taken = time.perf_counter() - start
        if done.returncode if self.command[0] == RATLS else done.stderr:
            sys.exit(f"{self.name} failed:\n{done.stdout}{done.stderr}")
        return taken


def write_library(root: Path, size: int) -> list[Path]:
    """Write `size` functions that use each other."""
    texts = {path.stem: path.read_text("utf-8") for path in SAMPLES}
    # Those that others use come first, so that a last, partial copy is whole in itself.
    order = sorted(texts, key=lambda name: "use my" in texts[name])
    own_names = re.compile(rf"\b({'|'.join(texts)})\b")
    (root / "my").mkdir(parents=True)
    for copy, name in islice(((copy, name) for copy in count() for name in order), size):
        text = own_names.sub(rf"\1_{copy}", texts[name])
        (root / f"my/{name}_{copy}.rat").write_text(text, "utf-8")
    return sorted(root.glob("my/*.rat"))


def jobs(folder: Path) -> list[Job]:
    small, large = write_library(folder / "small", 100), write_library(folder / "large", 1000)
    ours = [path for name in ("ratls", "interpreter") for path in (REPOSITORY / name).rglob("*.py")]
    pythons = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))[:20]
    pyflakes = [sys.executable, "-m", "pyflakes"]
    return [
        Job("`ratls check`", [RATLS, "check", folder / "small"], small),
        Job("`ratls check`", [RATLS, "check", folder / "large"], large),
        Job("`ratls check`, on one core", [RATLS, "check", folder / "large"], large, True),
        Job("pyflakes, on this project", [*pyflakes, *ours], ours),
        Job("pyflakes, on Python's library", [*pyflakes, *pythons], pythons),
        Job("`ratls doc`", [RATLS, "doc"], large, folder=folder / "large"),
    ]


def cpu_seconds(commands: list[str | Path], library: Path) -> list[float]:
    """The CPU time of a check by each command. They share one core, and so its changes of speed."""
    checks = [
        subprocess.Popen([command, "check", library], stderr=subprocess.DEVNULL, preexec_fn=pin)
        for command in commands
    ]
    ends = [os.wait4(check.pid, 0) for check in checks]
    if any(status for _, status, _ in ends):
        sys.exit(f"A check of {library} failed")
    return [usage.ru_utime + usage.ru_stime for _, _, usage in ends]


def print_times(every: list[Job]) -> None:
    rounds = [[job.seconds() for job in every] for _ in range(RUNS)]
    times = [min(column) for column in zip(*rounds, strict=True)]
    rates = [job.lines / taken for job, taken in zip(every, times, strict=True)]
    print("| Command | Files | Lines | Seconds | Lines a second |\n|---|--:|--:|--:|--:|")
    for job, taken, rate in zip(every, times, rates, strict=True):
        print(f"| {job.name} | {len(job.files):,} | {job.lines:,} | {taken:.2f} | {rate:,.0f} |")
    print("\n| Measure | Ratio | On one core |\n|---|--:|--:|")
    for job, rate in zip(every[3:5], rates[3:5], strict=True):
        ratios = f"{rates[1] / rate:.2f} | {rates[2] / rate:.2f}"
        print(f"| Lines a second, against {job.name} | {ratios} |")
    ratios = f"{times[1] / times[0]:.1f} | {times[2] / times[0]:.1f}"
    print(f"| Time for 1,000 files, against 100 | {ratios} |")
    ratios = f"{times[5] / times[1]:.1f} | {times[5] / times[2]:.1f}"
    print(f"| Time to document 1,000 files, against checking them | {ratios} |")


def print_comparison(other: str, library: Path) -> None:
    rounds = [cpu_seconds([RATLS, other], library) for _ in range(2 * RUNS + 1)]
    ours, theirs = sorted(rounds, key=lambda pair: pair[1] / pair[0])[RUNS]
    print(f"\nCPU time for 1,000 files: {ours:.2f} s, and {theirs:.2f} s with {other}.")
    print(f"This one is {theirs / ours:.2f} times as quick.")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print_times(jobs(Path(folder)))
        for other in sys.argv[1:]:
            print_comparison(other, Path(folder) / "large")


if __name__ == "__main__":
    main()
