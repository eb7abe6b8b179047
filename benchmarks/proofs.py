"""How many optima of small instances with 15-digit times get a certificate, and at what cost.

python -m benchmarks.proofs [--seeds 2] [--seconds 5]
"""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from random import Random
from time import perf_counter

from fpmsp_core import TFN, Instance, Job, Machine, read_result, solve, verify, write

TIMES: dict[str, Callable[[Random], float]] = {
    "uniform": lambda rng: rng.uniform(1, 100),
    "similar": lambda rng: rng.uniform(90, 110),
    "heavy-tailed": lambda rng: rng.lognormvariate(2, 1.5),
}
SPEEDS: dict[str, Callable[[Random], float]] = {
    "equal": lambda _: 1,
    "different": lambda rng: round(rng.uniform(0.5, 3), 2),
}


def generate(times: str, speeds: str, seeds: int) -> Iterator[Instance]:
    """For each seed: 8, 14 and 20 jobs, on 2 to 6 machines."""
    for seed, jobs, machines in product(range(seeds), (8, 14, 20), range(2, 7)):
        rng = Random(f"{times} {speeds} {jobs} {machines} {seed}")
        yield Instance(
            [Job(f"J{j}", TFN.crisp(float(f"{TIMES[times](rng):.15g}"))) for j in range(jobs)],
            [Machine(f"M{i}", SPEEDS[speeds](rng)) for i in range(machines)],
        )


def measure(instance: Instance, seconds: float, path: Path) -> tuple[bool, bool, float, float, int]:
    """Proved, certified, seconds to solve, seconds to open and verify, and bytes."""
    result = solve(instance, seconds)
    write(result, path)
    started = perf_counter()
    certified = verify(read_result(path)).certified_optimal
    return result.optimal, certified, result.seconds, perf_counter() - started, path.stat().st_size


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=5)
    options = parser.parse_args()
    print("| Times | Speeds | Instances | Proved | Certified | Solve, s | Verify, s | Bytes |")
    print("| --- | --- | --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for times, speeds in product(TIMES, SPEEDS):
            rows = [
                measure(instance, options.seconds, Path(folder, "result.json"))
                for instance in generate(times, speeds, options.seeds)
            ]
            proved, certified, solving, verifying, sizes = zip(*rows, strict=True)
            print(
                f"| {times} | {speeds} | {len(rows)} | {sum(proved)} | {sum(certified)} "
                f"| {max(solving):.2f} | {max(verifying):.2f} | {max(sizes)} |",
                flush=True,
            )
    print("\nSeconds and bytes are the most that any one instance took.")


if __name__ == "__main__":
    main()
