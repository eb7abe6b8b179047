"""The methods side by side on one instance, with the paper's figures where it has some."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from attrs import evolve

from fpmsp_core.analysis.comparison import BANDS, Comparison
from fpmsp_core.analysis.paper import Published
from fpmsp_core.model.numbers import total
from fpmsp_core.model.ranking import CENTROID
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.report import wording
from fpmsp_core.report.blocks import Bars, Block, Grid, Heading, Lead, Meter, Paragraph
from fpmsp_core.report.wording import figure


def comparison_view(comparison: Comparison) -> list[Block]:
    """The report on a user's instance."""
    result, run = comparison.result, comparison.study.runs[0]
    schedule, instance = result.schedule, result.schedule.instance
    blocks: list[Block] = [
        Lead(f"`solve` reaches {figure(result.objective)}, {wording.verdict(result)}."),
        Paragraph(
            f"For {wording.size(instance)}, ranked by {instance.ranking}, the GA reaches "
            f"{figure(run.schedule.objective)} and the paper's LPT rule "
            f"{figure(comparison.earliest_free.objective)}. {wording.proof(result)}"
        ),
        Heading("The methods"),
        methods(comparison),
        Heading("The schedule from `solve`"),
        Bars(schedule),
        Paragraph(
            f"Best case {figure(schedule.best_case)}, worst case {figure(schedule.worst_case)}."
        ),
    ]
    if comparison.optima is not None:
        amount = "exactly" if comparison.optima.complete else "at least"
        blocks += [
            Paragraph(
                f"Up to swapping machines of equal speed, the instance has {amount} "
                f"{wording.count(len(comparison.optima), 'optimal schedule')}."
            )
        ]
    blocks += [Heading(f"The GA's {wording.count(len(run.iterations), 'iteration')}")]
    if run.stop_reason == "time-limit":
        blocks += [
            Paragraph("The time limit stopped the GA early. If LPT is better, it stands in.")
        ]
    if run.iterations:
        blocks += [spread(comparison)]
    if len(comparison.study.seeds) > 1:
        blocks += [Heading("Other seeds"), seeds(comparison)]
    return blocks


def methods(comparison: Comparison, published: Published | None = None) -> Grid:
    """Each method's makespan, between the bounds."""
    result = comparison.result
    instance = result.schedule.instance
    centroid = evolve(instance, ranking=CENTROID).ideal
    quoted = published or Published("", "", "", 0, ())
    show = wording.fixed if published else figure

    def row(label: str, schedule: Schedule, paper: str = "") -> list[str]:
        time = schedule.makespan
        return [label, wording.points(time), show(schedule.objective), show(time.centroid), paper]

    floor = show(result.objective) if result.optimal else wording.bound(result.lower_bound)
    rows = [
        row("LPT, earliest free", comparison.earliest_free, quoted.lpt),
        row("LPT, earliest finish", comparison.earliest_finish),
        row("GA", comparison.study.runs[0].schedule, quoted.best),
        row("solve", result.schedule),
        ["Lower bound", "", floor, "", ""],
        ["Ideal (jobs split)", "", show(instance.ideal), show(centroid), quoted.ideal],
    ]
    header = ["Method", "Makespan", "Objective", "Centroid", "Published"]
    kept = 5 if published else 4
    return Grid(header[:kept], "<<>>>"[:kept], [cells[:kept] for cells in rows])


def spread(comparison: Comparison, published: Published | None = None) -> Grid:
    """How far above the best objective the first run's iterations ended."""
    best = "the optimum" if comparison.result.optimal else "the best of `solve`"
    labels = [f"at {best}", *(f"{low} to {high}% above" for low, high in pairwise(BANDS))]
    labels += [f"over {BANDS[-1]}% above"]
    series = [comparison.spread, *([published.spread] if published else [])]
    most = max(map(max, series))
    rows = [
        [label, *(cell for counts in series for cell in (str(counts[k]), Meter(counts[k] / most)))]
        for k, label in enumerate(labels)
    ]
    header = ["Ended", "Iterations", "", *(["Published", ""] if published else [])]
    return Grid(header, "<" + "><" * len(series), rows)


def seeds(comparison: Comparison, published: Sequence[tuple[str, str]] = ()) -> Grid:
    """The paper's Table 8. `published` has a row for each seed, and then the mean."""
    study = comparison.study
    hits, means = study.hits(comparison.result.objective), study.mean_centroids
    known = [mean for mean in means if mean is not None]
    overall = total(known) / len(known) if known else None
    show = wording.fixed if published else figure
    rows = [
        [str(label), figure(hit), "" if mean is None else show(mean)]
        for label, hit, mean in zip(
            [*study.seeds, "Mean"],
            [*map(Fraction, hits), Fraction(sum(hits), len(hits))],
            [*means, overall],
            strict=True,
        )
    ]
    header = [
        "Seed",
        "At the optimum" if comparison.result.optimal else "At the best",
        "Mean centroid",
    ]
    if published:
        for cells, (hit, mean) in zip(
            [header, *rows], [("Published",) * 2, *published], strict=True
        ):
            cells[2:] = [hit, cells[2], mean]
    return Grid(header, ">" * len(header), rows)
