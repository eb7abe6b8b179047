"""Whole-process time and memory: start-up, the paper's report, and large files. Linux only."""

import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.families import long_numbers
from fpmsp_core import paper_instance, write

PROGRAM = ("-m", "fpmsp_core")
RUNS = ((1000, 20, 5), (10_000, 100, 5), (100_000, 100, 5), (100_000, 100, 0))
"""Jobs, machines and the time limit."""


def measure(folder: Path, *arguments: str, repeats: int = 3) -> tuple[float, float, str]:
    """The median seconds and the peak megabytes of a Python process, and its last output."""
    output, seconds, peak = folder / "output", [], 0.0
    for _ in range(repeats):
        with output.open("w") as file:
            started = perf_counter()
            process = subprocess.Popen([sys.executable, *arguments], stdout=file)
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{arguments} failed")
        seconds.append(perf_counter() - started)
        peak = max(peak, usage.ru_maxrss * 1024 / 1e6)
    return median(seconds), peak, output.read_text()


def main() -> None:
    print("| Work | Seconds | Of which solving | Peak MB | Gap |\n| --- | --: | --: | --: | --: |")
    with TemporaryDirectory() as name:
        folder = Path(name)
        path = folder / "instance.json"
        write(paper_instance(), path)
        for label, arguments in {
            "Python alone": ("-c", "pass"),
            "`import fpmsp_core`": ("-c", "import fpmsp_core"),
            "`solve` on the paper's instance": (*PROGRAM, "solve", str(path)),
            "`report`": (*PROGRAM, "report"),
        }.items():
            seconds, _, _ = measure(folder, *arguments, repeats=5)
            print(f"| {label} | {seconds:.2f} | | | |")
        for jobs, machines, limit in RUNS:
            write(long_numbers(jobs, machines), path)
            command = (*PROGRAM, "solve", str(path), "--time-limit", str(limit), "--json")
            seconds, peak, output = measure(folder, *command)
            result = json.loads(output)
            print(
                f"| {jobs:,} jobs on {machines} machines, limit {limit} s | {seconds:.2f} | "
                f"{result['seconds']:.2f} | {peak:.0f} | {result['gap']:.1e} |"
            )


if __name__ == "__main__":
    main()
