"""Short ways to build instances and to expect errors."""

from contextlib import contextmanager
from random import Random

import pytest
from hypothesis import strategies as st

from fpmsp_core import TFN, FpmspError, Instance, Job, Machine, Schedule
from fpmsp_core.strategies import instances, tfns

PAPER_CSV = (
    "job,p,q,r\nJ1,10,13,22\nJ2,12,19,24\nJ3,22,24,38\nJ4,16,22,25\nJ5,20,28,30\n"
    "J6,13,17,25\nJ7,12,19,44\nJ8,21,24,30\nJ9,18,27,36\n"
)

TABLE_6 = [
    [[8], [5, 7], [1, 2, 6], [3, 4, 9]],
    [[8], [1, 2, 6], [7, 9], [3, 4, 5]],
    [[8], [3, 7], [1, 2, 6], [4, 5, 9]],
]

# Jobs of like size are the ones that LPT and the cheap bounds get wrong.
tight_instances = instances(
    min_jobs=4, max_jobs=9, time=tfns(st.integers(5, 30)), speed=st.integers(1, 3)
)
small_instances = instances() | tight_instances

ALL_RULES = dict.fromkeys(["only", "group", "per_machine", "busy_until"], True)
shop_instances = instances(max_jobs=6, max_machines=3, **ALL_RULES) | instances(
    min_jobs=4, max_machines=3, time=tfns(st.integers(0, 30)), speed=st.integers(1, 3), **ALL_RULES
)


def build(times, speeds, **options):
    """Jobs J1... from numbers or triples, on machines M1..."""
    fuzzy = [TFN(*time) if isinstance(time, tuple) else TFN.crisp(time) for time in times]
    return Instance(
        [Job(f"J{j}", time) for j, time in enumerate(fuzzy, start=1)],
        [Machine(f"M{i}", speed) for i, speed in enumerate(speeds, start=1)],
        **options,
    )


def random_instance(seed, jobs, machines, low=1, high=100, speeds=(1, 2, 3)):
    rng = Random(seed)
    times = [rng.randint(low, high) for _ in range(jobs)]
    return build(times, [rng.choice(speeds) for _ in range(machines)])


def fuzzy_instance(seed, jobs, machines):
    """Estimates that reach further above the likeliest time than below it."""
    rng = Random(seed)
    middles = [rng.randint(20, 100) for _ in range(jobs)]
    times = [(q - rng.randint(0, q // 3), q, q + rng.randint(0, q)) for q in middles]
    return build(times, [rng.choice([1, 1.5, 2, 3]) for _ in range(machines)])


def from_numbers(instance, groups):
    """A schedule from each machine's job numbers."""
    named = {f"M{i}": [f"J{j}" for j in jobs] for i, jobs in enumerate(groups, start=1)}
    return Schedule.from_groups(instance, named)


@contextmanager
def refused(message, kind=FpmspError):
    """Expect an error with exactly this message."""
    with pytest.raises(kind) as caught:
        yield
    assert str(caught.value) == message
