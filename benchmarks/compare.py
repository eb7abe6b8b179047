"""LPT, the GA, `solve` and CP-SAT side by side, on a folder of instances or on seeded families."""

import csv
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean, median
from time import perf_counter
from typing import NamedTuple

from benchmarks.families import SETS, generate
from fpmsp_core import Instance, Result, genetic, lpt, read, solve, verify
from fpmsp_core.solvers.uniform.portfolio import load_lp


class Outcome(NamedTuple):
    objective: Fraction
    proved: bool
    seconds: float


class Trial(NamedTuple):
    name: str
    outcomes: dict[str, Outcome]
    result: Result
    certified: bool


def peers(instance: Instance, time_limit: float) -> dict[str, Outcome]:
    """The other methods, in turn."""
    from benchmarks.cpsat import cpsat

    started = perf_counter()
    greedy = Outcome(lpt(instance, "earliest-finish").objective, False, perf_counter() - started)
    run = genetic(instance, time_limit=time_limit)
    schedule, _, proved, seconds = cpsat(instance, time_limit)
    return {
        "LPT": greedy,
        "GA": Outcome(run.schedule.objective, False, run.seconds),
        "CP-SAT": Outcome(schedule.objective, proved, seconds),
    }


def trial(name: str, instance: Instance, time_limit: float, alone: bool) -> Trial:
    """A result that fails `verify` ends the benchmark."""
    outcomes = {} if alone else peers(instance, time_limit)
    result = solve(instance, time_limit)
    outcomes["solve"] = Outcome(result.objective, result.optimal, result.seconds)
    if any(outcome.objective < result.lower_bound for outcome in outcomes.values()):
        raise SystemExit(f"{name}: a schedule is below the bound of solve")
    return Trial(name, outcomes, result, verify(result).certified_optimal)


def summary(trials: list[Trial]) -> Iterator[str]:
    """A Markdown table, and the figures that concern `solve` alone."""
    yield f"| Method | Optimum found, of {len(trials)} | Proved | Worst gap | Median time |"
    yield "| --- | --: | --: | --: | --: |"
    for method in trials[0].outcomes:
        pairs = [(t.outcomes[method], t.result.lower_bound) for t in trials]
        gaps = [1 - bound / own.objective if own.objective else 0 for own, bound in pairs]
        proved = sum(own.proved for own, _ in pairs)
        milliseconds = 1000 * median(own.seconds for own, _ in pairs)
        yield (
            f"| {method} | {gaps.count(0)} | {proved} | {float(max(gaps)):.3%} | "
            f"{milliseconds:,.1f} ms |"
        )
    slowest = max(trials, key=lambda t: t.result.seconds)
    yield f"\nProofs with a certificate: {sum(t.certified for t in trials)}"
    yield f"Longest solve: {slowest.result.seconds:.2f} s ({slowest.name})"
    if "CP-SAT" not in trials[0].outcomes:
        return
    rivals = [(t.outcomes["solve"], t.outcomes["CP-SAT"]) for t in trials]
    ratios = [
        theirs.seconds / ours.seconds for ours, theirs in rivals if ours.proved and theirs.proved
    ]
    yield f"solve worse than CP-SAT: {sum(a.objective > b.objective for a, b in rivals)}"
    if ratios:
        yield f"Speed-up on the {len(ratios)} that both prove: {geometric_mean(ratios):.1f}"


def against(reference: Path, trials: list[Trial]) -> str:
    """Compare with a CSV file that has the columns `file`, and `optimum` or `best_known`."""
    with reference.open(newline="") as file:
        rows = list(csv.DictReader(file))
    known = {row["file"]: Fraction(row.get("optimum") or row["best_known"]) for row in rows}
    pairs = [(t.result, known[t.name]) for t in trials if t.name in known]
    return (
        f"{reference.name}: {sum(r.objective == value for r, value in pairs)} equal, "
        f"{sum(r.objective < value for r, value in pairs)} better, "
        f"{sum(r.objective > value for r, value in pairs)} worse; "
        f"{sum(r.lower_bound > value for r, value in pairs)} bounds above the reference"
    )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="without any, generate instances")
    parser.add_argument("--time-limit", type=float, default=5, help="seconds (default: 5)")
    parser.add_argument("--alone", action="store_true", help="run solve and no other method")
    parser.add_argument("--set", choices=SETS, default="mixed", help="to generate (default: mixed)")
    parser.add_argument("--seed", type=int, default=0, help="for the generated instances")
    parser.add_argument("--reference", type=Path, action="append", default=[], help="known values")
    args = parser.parse_args()

    paths = [path for folder in args.folders for path in sorted(folder.iterdir())]
    named = (
        ((path.name, read(path)) for path in paths)
        if args.folders
        else generate(args.seed, args.set)
    )
    load_lp()  # imports are not timed, for any method
    trials = []
    for name, instance in named:
        trials.append(trial(name, instance, args.time_limit, args.alone))
        cells = (
            f"{method} {float(objective):.8g}{'*' * proved} ({seconds:.3f} s)"
            for method, (objective, proved, seconds) in trials[-1].outcomes.items()
        )
        print(name, *cells, sep="  ", file=sys.stderr)
    print(*summary(trials), *(against(path, trials) for path in args.reference), sep="\n")


if __name__ == "__main__":
    main()
