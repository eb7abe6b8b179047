"""`promise` and `forecast`: quality, accuracy, speed and memory, and CP-SAT beside them."""

import csv
import json
import sys
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from random import Random
from statistics import mean, median
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.families import FAMILIES, generate
from benchmarks.scale import PROGRAM, measure
from fpmsp_core import (
    TFN,
    Instance,
    Schedule,
    forecast,
    paper_instance,
    promise,
    read,
    solve,
    write,
)
from tests.integration import plan_chance

FUZZY = ("whole", "tenths", "alike")
SLOWDOWN = TFN(0.9, 1, 1.5)
SCENARIOS = (20, 100)
"""CP-SAT gets the full time for each of these numbers, and the better plan counts."""


def finish(schedule: Schedule) -> float:
    return forecast(schedule).quantile(0.9)


def dealt(instance: Instance) -> Schedule:
    return solve(instance, work_limit=0).schedule


def paper_example(folder: Path) -> Iterator[tuple[str, str]]:
    paper, path = paper_instance(), folder / "paper.json"
    early, by_30 = promise(paper), promise(paper, deadline=30)
    write(paper, path)
    seconds, _, _ = measure(folder, *PROGRAM, "promise", str(path), repeats=5)
    yield (
        "The paper's example",
        f"chance {by_30.chance:.4f} by 30 (`solve`'s plan: "
        f"{forecast(by_30.baseline).chance(30):.4f}); 90% finish {early.time:.2f}; "
        f"{'' if early.exhaustive and by_30.exhaustive else 'not '}exhaustive; "
        f"whole process {seconds:.2f} s",
    )


def small_instances(seed: int) -> Iterator[tuple[str, str]]:
    shapes = [(family, jobs, m) for family in FUZZY for jobs in (11, 12) for m in (3, 4, 5)]
    instances = [FAMILIES[kind](Random(f"{kind} {n} {m} {seed}"), n, m) for kind, n, m in shapes]
    for slowdown in None, SLOWDOWN:
        plans = [promise(each, slowdown=slowdown, time_limit=5) for each in instances]
        yield (
            "11 or 12 jobs on 3 to 5 machines" + (f", slowdown {slowdown}" if slowdown else ""),
            f"{sum(plan.exhaustive for plan in plans)} of {len(plans)} exhaustive; "
            f"at most {max(plan.seconds for plan in plans):.2f} s",
        )


def accuracy(seed: int) -> Iterator[tuple[str, str]]:
    errors = []
    for family in FUZZY:
        for jobs, machines in (5, 5), (8, 4), (12, 3), (30, 12):
            plan = dealt(FAMILIES[family](Random(f"{family} {jobs} {seed}"), jobs, machines))
            odds = forecast(plan)
            for level in range(1, 40):
                time = Fraction(round(odds.quantile(level / 40) * 1000), 1000)
                truth = plan_chance(plan.instance, plan.machine_indices, time)
                errors.append(abs(odds.chance(time) - float(truth)))
    yield "A stated chance", f"within {max(errors):.1e} of {len(errors)} exact integrals"


def forecast_speed(seed: int) -> Iterator[tuple[str, str]]:
    for jobs, machines in (100, 10), (100, 40), (100_000, 100), (100_000, 50_000), (10**6, 100):
        instance = FAMILIES["tenths"](Random(seed), jobs, machines)
        plan, seconds = Schedule(instance, [j % machines for j in range(jobs)]), []
        for _ in range(3):
            started = perf_counter()
            forecast(plan).quantile(0.9)
            seconds.append(perf_counter() - started)
        yield (
            f"`forecast`, {jobs:,} jobs on {machines:,} machines",
            f"{median(seconds) * 1e3:.0f} ms",
        )


def large_instance(folder: Path, seed: int, limit: float) -> Iterator[tuple[str, str]]:
    instance, path = FAMILIES["tenths"](Random(seed), 10_000, 100), folder / "large.json"
    write(instance, path)
    command = (*PROGRAM, "promise", str(path), "--time-limit", str(limit), "--json")
    seconds, peak, output = measure(folder, *command, repeats=1)
    gain = 1 - json.loads(output)["promise"]["time"] / finish(solve(instance, limit).schedule)
    yield (
        f"`promise`, 10,000 jobs on 100 machines, limit {limit:g} s",
        f"whole process {seconds:.2f} s and {peak:.0f} MB; {gain:.2%} before `solve`'s plan",
    )


def quality(
    named: Iterable[tuple[str, Instance]], limit: float, known: dict[str, float], cpsat: bool
) -> Iterator[tuple[str, str]]:
    """How much later than `promise`'s each rival's 90% finish is."""
    ratios: dict[str, list[float]] = {}
    seconds = []
    for name, instance in named:
        plan, ranked = promise(instance, time_limit=limit), solve(instance, limit).schedule
        rivals = {"`solve`'s plan": finish(ranked)}
        if name in known:
            rivals["the reference"] = known[name]
        if cpsat:
            from benchmarks.scenarios import sampled

            plans = [sampled(ranked, 0.9, count, limit) for count in SCENARIOS]
            rivals["CP-SAT on sampled scenarios"] = min(map(finish, plans))
        for rival, time in rivals.items():
            ratios.setdefault(rival, []).append(plan.time / time - 1)
        seconds.append(plan.seconds)
        cells = (f"{rival} {time:.3f}" for rival, time in rivals.items())
        print(name, f"{plan.time:.3f} ({plan.seconds:.2f} s)", *cells, sep="  ", file=sys.stderr)
    yield (
        f"`promise` on {len(seconds)} instances, limit {limit:g} s",
        f"median {median(seconds):.2f} s, at most {max(seconds):.2f} s",
    )
    for rival, changes in ratios.items():
        earlier, later = sum(x < -2e-5 for x in changes), sum(x > 2e-5 for x in changes)
        yield (
            f"Its 90% finish against {rival}",
            f"mean {mean(changes):+.3%}, from {min(changes):+.3%} to {max(changes):+.3%}; "
            f"earlier on {earlier}, later on {later}, level on {len(changes) - earlier - later}",
        )


def references(path: Path | None) -> dict[str, float]:
    if path is None:
        return {}
    with path.open(newline="") as file:
        return {row["file"]: float(row["reference"]) for row in csv.DictReader(file)}


def main() -> None:
    parts = ["paper", "small", "accuracy", "large", "quality", "forecast"]
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="without any, generate instances")
    parser.add_argument("--reference", type=Path, help="a CSV with `file` and `reference`")
    parser.add_argument("--time-limit", type=float, default=5, help="seconds (default: 5)")
    parser.add_argument("--seed", type=int, default=0, help="for the generated instances")
    parser.add_argument("--no-cpsat", action="store_true", help="skip that baseline")
    parser.add_argument("--only", choices=parts, action="append", help="run these parts alone")
    args = parser.parse_args()

    paths = [path for folder in args.folders for path in sorted(folder.iterdir())]
    generated = (pair for pair in generate(args.seed) if pair[0].startswith(FUZZY))
    named = ((path.name, read(path)) for path in paths) if paths else generated
    print("| Work | Measured |\n| --- | --- |")
    with TemporaryDirectory() as name:
        rows = (
            paper_example(Path(name)),
            small_instances(args.seed),
            accuracy(args.seed),
            large_instance(Path(name), args.seed, args.time_limit),
            quality(named, args.time_limit, references(args.reference), not args.no_cpsat),
            forecast_speed(args.seed),  # last, as a child's peak memory includes its parent's
        )
        for part, found in zip(parts, rows, strict=True):
            for work, measured in found if part in (args.only or parts) else ():
                print(f"| {work} | {measured} |", flush=True)


if __name__ == "__main__":
    main()
