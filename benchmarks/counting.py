"""Times the workloads as tests: plain, with `rat test --coverage`, and with `rat -profile`.

A time is the one that `rat test` reports, so it includes compiling, but not start-up.
"""

import json
import shutil
import subprocess
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from interpreter import FOLDER, RAT, ROUNDS, WORKLOADS


def milliseconds(project: Path, command: str, *options: str) -> float:
    """The least time of a test that runs `rat COMMAND`."""
    (project / "timed.rati").write_text(f"--cmd -quiet -my {command}\n--err\n" * ROUNDS)
    words = [RAT, "test", "timed.rati", "--json", "--timeout", "600", *options]
    done = subprocess.run(words, cwd=project, capture_output=True, check=True)
    return min(test["milliseconds"] for test in json.loads(done.stdout)["tests"])


def main() -> None:
    print("| Workload | Plain | With coverage | With the profiler |\n|---|--:|--:|--:|")
    ratios = []
    with TemporaryDirectory() as folder:
        project = Path(shutil.copytree(FOLDER, Path(folder, "workloads")))
        for name, (_, size) in WORKLOADS.items():
            call = f"{name}({size})"
            plain = milliseconds(project, call)
            counted = milliseconds(project, call, "--coverage") / plain
            profiled = milliseconds(project, f"-profile {call}") / plain
            ratios.append((counted, profiled))
            print(f"| `{call}` | {plain:.1f} ms | {counted:.2f}x | {profiled:.2f}x |", flush=True)
    for title, combine in (("Geometric mean", geometric_mean), ("Worst", max)):
        counted, profiled = map(combine, zip(*ratios, strict=True))
        print(f"| {title} | | {counted:.2f}x | {profiled:.2f}x |")


if __name__ == "__main__":
    main()
