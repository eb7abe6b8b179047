"""The two examples of S. Balin's paper, and the figures that it publishes for them."""

from attrs import frozen

from fpmsp_core.model.instance import Instance
from fpmsp_core.model.job import Job, Machine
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
    """Figures as the paper prints them. They are only ever shown beside computed ones.

    Attributes:
        ideal: By centroid.
        best: The centroid of the GA's best makespan.
        lpt: The centroid of LPT's makespan.
        schedules: How many optimal schedules the GA met.
        spread: The 100 iterations of Table 2 or 5, counted in the bands of `comparison.BANDS`.
    """

    ideal: str
    best: str
    lpt: str
    schedules: int
    spread: tuple[int, ...]


PUBLISHED_CRISP = Published("24.13", "24.50", "", schedules=6, spread=(11, 2, 16, 26, 45))
PUBLISHED_FUZZY = Published("25.46", "25.83", "30.17", schedules=3, spread=(7, 11, 30, 51, 1))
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
