"""Times `rat` beside Python, PARI/GP and calc, and checks that the answers agree.

Each program times its own work, so start-up is left out; it is measured apart. Name workloads on
the command line to run only those, and only in rat and Python.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, median
from threading import Timer
from time import perf_counter
from typing import NamedTuple

FOLDER = Path(__file__).parent / "workloads"
RAT = str(Path(sys.executable).with_name("rat"))
ROUNDS = 5
SLOW_SECONDS = 2  # a run this long is not repeated
PATIENCE_SECONDS = 20

# Each workload's size, and a size with a tenth of the work or of the digits, or as near as can be.
# A kernel does one thing, and is written for GP and calc too.
KERNELS = {
    "calls": (30, 25),
    "loop_steps": (30_000, 3_000),
    "fractions": (50_000, 5_000),
    "squaring": (25, 22),
    "building": (1_000_000, 100_000),
    "mapping": (1_000_000, 100_000),
    "text": (500_000, 50_000),
    "root_digits": (2_000, 200),
    "exp_digits": (100, 10),
    "log_digits": (100, 10),
    "sin_digits": (100, 10),
}
PROGRAMS = {
    "euler10": (1_000_000, 100_000),
    "euler15": (700, 220),
    "euler25": (40_000, 12_500),
    "euler31": (150_000, 15_000),
    "stack": (1_000_000, 100_000),
    "bfs": (150_000, 15_000),
    "dijkstra": (30_000, 3_000),
    "memo_dp": (300, 95),
    "wordcount": (150_000, 15_000),
    "undo": (600_000, 60_000),
    "spigot": (2_500, 800),
    "queens": (10, 9),
    "mergesort": (50_000, 5_000),
    "hilbert": (50, 23),
    "bernoulli": (400, 150),
    "shop": (5_000, 500),
    "gradebook": (80_000, 8_000),
    "heapsort": (40_000, 4_000),
    "search_tree": (40_000, 4_000),
    "calculator": (20_000, 2_000),
    "floyd": (140, 65),
    "pipeline": (150_000, 15_000),
    "knapsack": (450, 142),
}
WORKLOADS = KERNELS | PROGRAMS


class Run(NamedTuple):
    answer: str
    milliseconds: float
    megabytes: float


def execute(command: list[str], stdin: str = "") -> tuple[str, float]:
    """A command's output, and its peak memory in MB."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=FOLDER, text=True, **pipes) as process:
        deadline = Timer(PATIENCE_SECONDS, process.kill)
        deadline.start()
        with process.stdin:
            process.stdin.write(stdin)
        output = process.stdout.read()
        deadline.cancel()
        _, status, usage = os.wait4(process.pid, 0)
    if os.WIFSIGNALED(status):
        raise TimeoutError
    return output, usage.ru_maxrss / 1024


def in_rat(name: str, size: int) -> Run:
    output, memory = execute([RAT, "-my", "-time", f"{name}({size})"])
    load, run, answer = re.findall(r"-?[\d./]+", output)
    return Run(answer, float(load) + float(run), memory)


def in_peer(command: list[str], stdin: str = "") -> Run:
    output, memory = execute(command, stdin)
    answer, milliseconds = output.splitlines()[-1].split()
    return Run(answer, float(milliseconds), memory)


def in_python(name: str, size: int) -> Run:
    return in_peer([sys.executable, "reference.py", name, str(size)])


def in_gp(name: str, size: int) -> Run:
    return in_peer(["gp", "-q", "-f", "-s", "1G", "reference.gp"], f"run({name}, {size})\n")


def in_calc(name: str, size: int) -> Run:
    script = f"t = runtime(); a = {name}({size}); print a, round((runtime() - t) * 1000);"
    return in_peer(["calc", "-q", "-p", "-d"], f"read reference.cal\n{script}\n")


Runner = Callable[[str, int], Run]


def best(runners: list[Runner], name: str, size: int) -> list[Run | None]:
    """Each runner's quickest run, taking turns. None if it ran out of patience."""
    runs: dict[Runner, list[Run]] = {runner: [] for runner in runners}
    going = list(runners)
    for _ in range(ROUNDS):
        for runner in list(going):
            try:
                runs[runner].append(runner(name, size))
            except TimeoutError:
                going.remove(runner)
            else:
                if runs[runner][-1].milliseconds > SLOW_SECONDS * 1000:
                    going.remove(runner)
    answers = {run.answer for some in runs.values() for run in some}
    if len(answers) != 1:
        sys.exit(f"{name}({size}): the answers differ: {runs}")
    return [min(some, key=lambda run: run.milliseconds, default=None) for some in runs.values()]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*titles: str) -> None:
    print()
    row(*titles)
    row("---", *["---:"] * (len(titles) - 1))


def shown(run: Run | None) -> str:
    return f"{run.milliseconds:,.0f}" if run else f"over {PATIENCE_SECONDS * 1000:,}"


def compare(names: list[str], peers: dict[str, Runner]) -> dict[str, list[Run]]:
    heading("Workload", "rat, ms", "Python, ms", "rat / Python", *(f"{p}, ms" for p in peers))
    results = {}
    for name in names:
        size = WORKLOADS[name][0]
        ours, python, *others = best([in_rat, in_python, *peers.values()], name, size)
        ratio = f"{ours.milliseconds / python.milliseconds:.2f}"
        row(f"`{name}({size})`", shown(ours), shown(python), ratio, *map(shown, others))
        results[name] = [ours, python]
    summarise(results)
    return results


def summarise(results: dict[str, list[Run]]) -> None:
    ratios = {
        name: rat.milliseconds / python.milliseconds for name, (rat, python) in results.items()
    }
    worst = max(ratios, key=ratios.get)
    print(f"\nGeometric mean of {len(ratios)}: {geometric_mean(ratios.values()):.2f}.", end=" ")
    print(f"Worst: `{worst}`, {ratios[worst]:.2f}.")


def growth(large: dict[str, list[Run]]) -> None:
    heading("From small to full size", "rat, time", "Python, time", "rat, MB", "Python, MB")
    for name, runs in large.items():
        size, small_size = WORKLOADS[name]
        pairs = list(zip(best([in_rat, in_python], name, small_size), runs, strict=True))
        times = [f"×{big.milliseconds / small.milliseconds:.1f}" for small, big in pairs]
        memory = [f"{small.megabytes:.0f} → {big.megabytes:.0f}" for small, big in pairs]
        row(f"`{name}`: {small_size} → {size}", *times, *memory)


def start_up() -> None:
    def seconds(command: list[str]) -> float:
        started = perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return perf_counter() - started

    commands = [[RAT, "1 + 2"], [sys.executable, "-c", "import gmpy2"]]
    rounds = [[seconds(command) for command in commands] for _ in range(60)]
    ours, python = (median(column) * 1000 for column in zip(*rounds, strict=True))
    print(f'\n`rat "1 + 2"`: {ours:.0f} ms. `python -c "import gmpy2"`: {python:.0f} ms.', end=" ")
    print(f"Ratio: {ours / python:.2f}.")


def main() -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    if sys.argv[1:]:
        compare(sys.argv[1:], {})
        return
    peers = {"GP": in_gp, "calc": in_calc}
    installed = {name: runner for name, runner in peers.items() if shutil.which(name.lower())}
    results = compare(list(PROGRAMS), {}) | compare(list(KERNELS), installed)
    summarise(results)
    growth(results)
    start_up()


if __name__ == "__main__":
    main()
