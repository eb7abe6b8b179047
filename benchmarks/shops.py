"""`solve`, CP-SAT and HiGHS's MIP side by side on instances with rules, and one large crew."""

import csv
import json
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from fractions import Fraction
from importlib import import_module
from pathlib import Path
from random import Random
from statistics import mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.assignment import Answer
from benchmarks.scale import PROGRAM, measure
from benchmarks.shop_families import crew, generate
from fpmsp_core import Instance, read, read_result, solve, verify, write
from fpmsp_core.model.result import relative_gap

Peer = Callable[[Instance, float], Answer]


class Outcome(NamedTuple):
    objective: Fraction
    bound: Fraction
    proved: bool


class Trial(NamedTuple):
    name: str
    ours: Outcome
    certified: bool
    seconds: float
    peers: dict[str, Outcome]


def trial(name: str, instance: Instance, time_limit: float, peers: dict[str, Peer]) -> Trial:
    """Run each method in turn. A result that fails `verify` ends the benchmark."""
    result = solve(instance, time_limit)
    answers = {peer: method(instance, time_limit) for peer, method in peers.items()}
    theirs = {peer: Outcome(a.schedule.objective, a.bound, a.proved) for peer, a in answers.items()}
    if any(outcome.objective < result.lower_bound for outcome in theirs.values()):
        raise SystemExit(f"{name}: a schedule is below the bound of solve")
    ours = Outcome(result.objective, result.lower_bound, result.optimal)
    return Trial(name, ours, verify(result).certified_optimal, result.seconds, theirs)


def summary(trials: list[Trial]) -> Iterator[str]:
    """A Markdown table of each method's own claims, and the figures that concern `solve` alone."""
    rows = {"solve": [t.ours for t in trials]}
    rows |= {peer: [t.peers[peer] for t in trials] for peer in trials[0].peers}
    if trials[0].peers:
        rows["The peers together"] = [_together(list(t.peers.values())) for t in trials]
    yield f"| Method | Proved, of {len(trials)} | Mean gap | Worst gap |\n| --- | --: | --: | --: |"
    for method, outcomes in rows.items():
        gaps = [float(relative_gap(o.objective, min(o.bound, o.objective))) for o in outcomes]
        proved = sum(outcome.proved for outcome in outcomes)
        yield f"| {method} | {proved} | {mean(gaps):.3%} | {max(gaps):.3%} |"
    proved = sum(t.ours.proved for t in trials)
    yield f"\nProofs with a certificate: {sum(t.certified for t in trials)} of {proved}"
    yield f"Longest solve: {max(t.seconds for t in trials):.2f} s"
    if trials[0].peers:
        best = {t.name: min(peer.objective for peer in t.peers.values()) for t in trials}
        yield against("the better peer", best, trials)


def against(label: str, known: dict[str, Fraction], trials: list[Trial]) -> str:
    """Compare `solve` with the objectives of known schedules."""
    pairs = [(t.ours, known[t.name]) for t in trials if t.name in known]
    if not pairs:
        return f"Against {label}: no instance in common"
    above = [float(ours.objective / value - 1) for ours, value in pairs]
    return (
        f"Against {label}: no worse on {sum(x <= 0 for x in above)} of {len(above)}, "
        f"better on {sum(x < 0 for x in above)}; mean {mean(above):+.3%}, worst {max(above):+.3%}; "
        f"{sum(ours.bound > value for ours, value in pairs)} bounds above it"
    )


def best_known(reference: Path) -> dict[str, Fraction]:
    """For each `file` of a CSV file, the least value in any column with "best" in its heading."""
    with reference.open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {row["file"]: min(Fraction(row[key]) for key in row if "best" in key) for row in rows}


def large(seed: int, jobs: int = 20_000, machines: int = 50) -> str:
    """The whole process of `fpmsp solve`, with its default limit. Linux only."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        write(crew(Random(seed), jobs, machines, skills=12), path := folder / "instance.json")
        seconds, peak, output = measure(folder, *PROGRAM, "solve", str(path), "--json")
        (saved := folder / "result.json").write_text(output)
        verify(read_result(saved))
    gap = json.loads(output)["gap"]
    return f"{jobs:,} jobs on {machines} machines: gap {gap:.4%}, {seconds:.1f} s, {peak:.0f} MB"


def _together(outcomes: list[Outcome]) -> Outcome:
    objectives, bounds, proofs = zip(*outcomes, strict=True)
    return Outcome(min(objectives), max(bounds), any(proofs))


def _peers() -> dict[str, Peer]:
    """Imported late, so that a run without them needs no OR-Tools."""
    from benchmarks.cpsat import cpsat
    from benchmarks.mip import mip

    return {"CP-SAT": cpsat, "HiGHS": mip}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="without any, generate instances")
    parser.add_argument("--time-limit", type=float, default=5, help="seconds (default: 5)")
    parser.add_argument("--seed", type=int, default=0, help="for the generated instances")
    parser.add_argument("--reference", type=Path, action="append", default=[], help="known values")
    parser.add_argument("--no-peers", action="store_true", help="run solve alone")
    parser.add_argument("--no-large", action="store_true", help="leave out the 20,000 jobs")
    args = parser.parse_args()

    peers = {} if args.no_peers else _peers()
    last_line = [] if args.no_large else [large(args.seed)]  # a child's peak counts its parent's
    paths = [path for folder in args.folders for path in sorted(folder.iterdir())]
    named = ((path.name, read(path)) for path in paths) if args.folders else generate(args.seed)
    import_module("fpmsp_core.solvers.general.descent")  # imports are not timed, for any method
    trials = []
    for name, instance in named:
        trials.append(last := trial(name, instance, args.time_limit, peers))
        cells = (
            f"{method} {float(objective):.9g}{'*' if proved else f' (bound {float(bound):.9g})'}"
            for method, (objective, bound, proved) in {"solve": last.ours, **last.peers}.items()
        )
        print(name, f"{last.seconds:.2f} s", *cells, sep="  ", file=sys.stderr)
    known = (against(path.name, best_known(path), trials) for path in args.reference)
    print(*summary(trials), *known, *last_line, sep="\n")


if __name__ == "__main__":
    main()
