"""Each command wires the library's parts together, and returns an exit code."""

import signal
from argparse import Namespace
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from time import perf_counter

from fpmsp_core.analysis.comparison import Comparison, compare
from fpmsp_core.analysis.paper import paper_instance
from fpmsp_core.analysis.plan import Plan
from fpmsp_core.analysis.risk import risk
from fpmsp_core.checker.verdict import verify
from fpmsp_core.cli import streams
from fpmsp_core.cli.arguments import parser
from fpmsp_core.cli.exit_codes import BAD_INPUT, DONE, INTERRUPTED, REFUTED
from fpmsp_core.cli.inputs import FLAGS, as_flag, read_instance
from fpmsp_core.export import check_output, save_plan
from fpmsp_core.files.formats import json_values, result_json
from fpmsp_core.files.options import spelled_by
from fpmsp_core.files.saving import save
from fpmsp_core.files.source import located
from fpmsp_core.files.tables.units import Scale
from fpmsp_core.model.errors import FileError, FpmspError, VerificationError
from fpmsp_core.model.instance import Instance
from fpmsp_core.model.numbers import non_negative
from fpmsp_core.model.result import Result
from fpmsp_core.report import wording
from fpmsp_core.report.renderers.page import page
from fpmsp_core.report.views.comparison import comparison_view
from fpmsp_core.report.views.paper import paper_view
from fpmsp_core.report.views.plan import plan_view, verdict_view
from fpmsp_core.solvers.alternatives import alternatives
from fpmsp_core.solvers.paper.genetic import genetic
from fpmsp_core.solvers.paper.lpt import lpt
from fpmsp_core.solvers.solve import Progress, solve, with_bound
from fpmsp_core.solvers.uniform.portfolio import load_lp


def run(argv: Sequence[str] | None) -> int:
    """Run the command that the arguments name."""
    streams.tolerate_any_encoding()
    args = parser().parse_args(argv)
    try:
        with spelled_by(as_flag):
            return {"solve": run_solve, "report": run_report, "verify": run_verify}[args.command](
                args
            )
    except VerificationError as error:
        streams.say("failed", error)
        return REFUTED
    except FpmspError as error:
        streams.say("error", error)
        return BAD_INPUT


def run_solve(args: Namespace) -> int:
    """One plan. After Ctrl-C, the best so far is still saved and printed."""
    if args.rule and args.method != "lpt":
        raise FpmspError("--rule goes with --method lpt")
    _check_outputs(args, None)
    instance, scale = read_instance(args)
    deadline = _deadline(args, scale)
    with streams.gentle_interrupt() as interrupted:
        with streams.status("Solving") as update:
            result = _solve(instance, args, update, interrupted)
            update("Weighing the plan")
            odds = None if deadline is None else risk(result.schedule, deadline, seed=args.seed)
            others = args.alternatives and alternatives(
                result.schedule,
                args.alternatives,
                time_limit=args.time_limit,
                should_stop=interrupted,
            )
        plan = Plan(result, odds, others)
        saved = [_save(plan, path) for path in args.output]
        if args.json:
            streams.emit(json_values.dump(result_json.to_json(plan)))
        else:
            streams.show(plan_view(plan))
        return INTERRUPTED if interrupted() else DONE if all(saved) else BAD_INPUT


def run_report(args: Namespace) -> int:
    """The paper's study, or the same comparison on a file."""
    _check_outputs(args, [".html"])
    seeds = range(args.seed, args.seed + (args.seeds or (10 if args.file is None else 1)))
    if args.file is not None:
        blocks = comparison_view(
            _compare(read_instance(args)[0], seeds, args.time_limit, args.workers)
        )
    else:
        for option in FLAGS:
            if getattr(args, option) is not None:
                raise FpmspError(f"{as_flag(option)} needs a FILE")
        fuzzy = _compare(paper_instance(), seeds, None, args.workers)
        blocks = paper_view(fuzzy, _compare(paper_instance(crisp=True), seeds[:1], None, 1))
    streams.show(blocks)
    for path in args.output:
        save(path, page(blocks).encode())
    return DONE


def run_verify(args: Namespace) -> int:
    """Check a saved result."""
    plan = result_json.read_plan(args.file)
    streams.show(verdict_view(plan, verify(plan.result)))
    return DONE


def _check_outputs(args: Namespace, extensions: list[str] | None) -> None:
    inputs = [path for path in (args.file, args.machines) if isinstance(path, str)]
    for path in args.output:
        check_output(path, extensions, inputs)


def _deadline(args: Namespace, scale: Scale) -> Fraction | None:
    if args.deadline is None:
        return None
    with located("--deadline"):
        return non_negative(scale.read(args.deadline, args.decimal), "it")


def _solve(
    instance: Instance, args: Namespace, update: Callable[[str], None], stop: Callable[[], bool]
) -> Result:
    def tell(state: Progress) -> None:
        best, bound = wording.figure(state.objective), wording.bound(state.lower_bound)
        update(f"Solving: best {best}, bound {bound}, gap {wording.gap(state.gap)}")

    if args.method == "lpt":
        started = perf_counter()
        schedule = lpt(instance, args.rule or "earliest-free")
        return with_bound(schedule, seconds=perf_counter() - started)
    if args.method == "ga":
        evolved = genetic(
            instance,
            args.seed,
            time_limit=args.time_limit,
            progress=lambda done: update(f"Evolving: {done} iterations done"),
            should_stop=stop,
        )
        return with_bound(evolved.schedule, evolved.stop_reason, evolved.seconds)
    load_lp()  # now, so that the time limit is spent on solving
    return solve(
        instance,
        args.time_limit,
        args.seed,
        args.gap,
        work_limit=args.work_limit,
        progress=tell,
        should_stop=stop,
    )


def _save(plan: Plan, path: str) -> bool:
    """One file that fails must not cost the others, or the printed plan."""
    try:
        save_plan(plan, path)
    except FileError as error:
        streams.say("error", error)
        return False
    streams.say("saved", path)
    return True


def _compare(
    instance: Instance, seeds: range, time_limit: Fraction | None, workers: int
) -> Comparison:
    with _pool(min(workers, len(seeds))) as pool, streams.status("Running the GA") as update:

        def tell(done: int) -> None:
            update(
                f"Running the GA: {done} of {len(seeds)} seeds done"
                if done < len(seeds)
                else "Solving"
            )

        return compare(instance, seeds, time_limit, pool, tell)


def _pool(workers: int) -> AbstractContextManager[Executor | None]:
    if workers == 1:
        return nullcontext()
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # Forking is unsafe beside the thread that draws progress. On Ctrl-C, workers just end.
    quiet = (signal.SIGINT, signal.SIG_DFL)
    return ProcessPoolExecutor(workers, get_context("spawn"), signal.signal, quiet)
