import pytest

from fpmsp_core import TFN, Instance, Job, Machine, lpt
from fpmsp_core.report.views.rules import rules_view

TEAM = [Machine("Ines"), Machine("Tom"), Machine("Raj")]
FIVE, ONE = TFN.crisp(5), TFN.crisp(1)


@pytest.mark.parametrize(
    ("jobs", "machines", "text"),
    [
        (
            [Job(f"Weld {k}", FIVE, only=["Ines", "Tom"]) for k in range(8)],
            TEAM,
            "Weld 5 and 2 other jobs can go only to Ines or Tom, "
            "so no plan finishes them before 20 h",
        ),
        (
            [
                Job("Prime", FIVE, group="g"),
                Job("Paint", TFN(3, 5, 7), group="g"),
                Job("Pack", ONE),
            ],
            TEAM,
            "Prime and Paint must stay together, and no machine can finish them before 10 h. Each",
        ),
        (
            [Job("Survey", FIVE, only="Raj"), Job("Pack", ONE)],
            TEAM,
            "Survey can go only to Raj, so no plan finishes it before 5 h",
        ),
        (
            [Job(f"Job {k}", ONE) for k in range(12)],
            [Machine("Ines"), Machine("Tom", busy_until=6)],
            "Tom is still busy at the start, which would cost 3 h even if",
        ),
    ],
)
def test_the_jobs_and_machines_that_bind_are_named(jobs, machines, text):
    _, paragraph = rules_view(lpt(Instance(jobs, machines, unit="h")))
    assert text in paragraph.text


def test_rules_that_cost_nothing_are_not_blamed():
    jobs = [Job("Survey", ONE, only="Raj"), *(Job(f"Job {k}", ONE) for k in range(299))]
    machines = [*TEAM[1:], Machine("Ines", busy_until=1)]
    assert rules_view(lpt(Instance(jobs, machines))) == []
