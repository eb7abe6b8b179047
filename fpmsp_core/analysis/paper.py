"""The two examples of S. Balin's paper, and the figures that it publishes for them."""

from collections.abc import Mapping

from attrs import frozen

from fpmsp_core.model.instance import Instance, Job, Machine
from fpmsp_core.model.tfn import TFN

_SPEEDS = (1, 2, 2, 3)
_TIMES = (
    (10, 13, 22),
    (12, 19, 24),
    (22, 24, 38),
    (16, 22, 25),
    (20, 28, 30),
    (13, 17, 25),
    (12, 19, 44),
    (21, 24, 30),
    (18, 27, 36),
)


def paper_instance(*, crisp: bool = False) -> Instance:
    """The paper's nine jobs on four machines: fuzzy (Table 4), or crisp (Table 1)."""
    return Instance(
        [
            Job(f"J{j}", TFN.crisp(q) if crisp else TFN(p, q, r))
            for j, (p, q, r) in enumerate(_TIMES, start=1)
        ],
        [Machine(f"M{i}", speed) for i, speed in enumerate(_SPEEDS, start=1)],
    )


@frozen
class Published:
    """Figures as the paper prints them. They are only ever shown beside computed ones."""

    ideal: str
    best: str
    schedules: int
    hits: int
    lpt: str = ""


PUBLISHED_CRISP = Published(ideal="24.13", best="24.50", schedules=6, hits=11)
PUBLISHED_FUZZY = Published(ideal="25.46", best="25.83", schedules=3, hits=7, lpt="30.17")
PUBLISHED_TABLE_5: Mapping[str, str] = {"mean": "26.59", "worst": "28.00"}
PUBLISHED_TABLE_8 = (
    ("6", "26.77"),
    ("6", "26.67"),
    ("8", "26.69"),
    ("7", "26.74"),
    ("7", "26.73"),
    ("6", "26.70"),
    ("5", "26.71"),
    ("7", "26.64"),
    ("6", "26.76"),
    ("8", "26.69"),
)
PUBLISHED_TABLE_8_MEAN = ("6.6", "26.71")
