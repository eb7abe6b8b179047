"""Draws the manual's pictures with the product."""

from pathlib import Path

import matplotlib

from fpmsp_core import genetic, paper_instance, plot, read, solve, write

DOCS = Path(__file__).parents[1] / "docs"


def main() -> None:
    matplotlib.use("agg")
    workshop = read(DOCS / "examples/workshop.csv", machines=DOCS / "examples/team.csv")
    result = solve(workshop)
    write(result, DOCS / "img/gantt.png", deadline=24)
    plot.tfns(result.schedule.completion_times).figure.savefig(DOCS / "img/finishes.png", dpi=130)
    plot.ga_progress(genetic(paper_instance())).figure.savefig(DOCS / "img/ga.png", dpi=130)


if __name__ == "__main__":
    main()
