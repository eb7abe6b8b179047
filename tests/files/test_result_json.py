import json
from fractions import Fraction as F
from functools import reduce
from operator import getitem
from pathlib import Path

import attrs
import pytest
from hypothesis import given

from fpmsp_core import (
    TFN,
    FileError,
    Instance,
    Job,
    Machine,
    Ranking,
    VerificationError,
    alternatives,
    lpt,
    read,
    read_result,
    solve,
    verify,
    write,
)
from fpmsp_core.analysis.plan import Plan
from fpmsp_core.export import save_plan
from fpmsp_core.strategies import instances
from tests.support import build

SAVED = Path(__file__).parents[1] / "saved"


def test_files_of_format_1_always_open(paper):
    """These files are never edited. A later format adds files beside them."""
    result = read_result(SAVED / "result-1.json")
    assert result.schedule.instance == read(SAVED / "result-1.json") == paper
    assert verify(result).certified_bound == result.objective == 25.5

    instance = Instance(
        [Job("Pièce", TFN(0.1, F(1, 3), 2**60)), Job("=lid", TFN.crisp(8))],
        [Machine("old"), Machine("new", 2.5)],
        Ranking.pessimism(0.8),
    )
    assert read(SAVED / "instance-1.json") == instance
    crowded = read_result(SAVED / "crowding-1.json")
    assert (crowded.schedule.instance, verify(crowded).certified_optimal) == (instance, True)


@given(instances())
def test_saving_loses_nothing(tmp_path, instance):
    result = solve(instance, work_limit=20_000)
    write(instance, tmp_path / "instance.json")
    write(result, tmp_path / "result.json")
    assert read(tmp_path / "instance.json") == instance
    assert read_result(tmp_path / "result.json") == result


def test_numbers_at_the_limits_are_saved_and_others_refused(tmp_path):
    instance = build([F(1, 10**100), 10**100 - 1, F(10**99, 7)], [F(3, 10**100), 10**99])
    write(solve(instance), tmp_path / "a.json", deadline=1)
    assert read_result(tmp_path / "a.json").schedule.instance == instance
    for name in "b.json", "b.csv", "b.html":
        with pytest.raises(FileError, match=name):
            write(solve(build([10**400], [1])), tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["a.json"]


def test_the_fields_of_the_format(paper, tmp_path):
    write(solve(paper), tmp_path / "a.json", deadline=30)
    document = json.loads((tmp_path / "a.json").read_text())
    assert (
        document.items()
        >= {
            "format": 1,
            "makespan": [17.5, 24.5, 35.5],
            "objective": 25.5,
            "lower_bound": 25.5,
            "optimal": True,
            "worst_case": 37.0,
            "exact": {"objective": "51/2", "lower_bound": "51/2"},
        }.items()
    )
    assert document["assignment"]["J8"] == "M1"
    assert (
        document["deadline"].items() >= {"time": 30, "possibility": 1, "necessity": 13 / 27}.items()
    )


def tampered(file, path, value):
    document = json.loads((SAVED / "result-1.json").read_text())
    holder = reduce(getitem, path[:-1], document)
    if value is ...:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value(holder) if callable(value) else value
    return file(json.dumps(document), "result.json")


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (["assignment", "J8"], "M2"),
        (["assignment", "J8"], "M9"),
        (["assignment", "J8"], ...),
        (["objective"], 25.500000000001),
        (["objective"], "25.5"),
        (["makespan", 2], 35),
        (["makespan"], [17.5, 24.5]),
        (["best_case"], 20),
        (["worst_case"], 35.5),
        (["worst_case"], ...),
        (["lower_bound"], 25),
        (["gap"], 0.1),
        (["optimal"], False),
        (["optimal"], 1),
        (["searched"], True),
        (["searched"], "no"),
        (["exact", "objective"], "25"),
        (["exact", "lower_bound"], "26"),
        (["completion_times", "M1", 0], 20),
        (["completion_times", "M9"], [0, 0, 0]),
        (["certificate", "bound"], "26"),
        (["certificate", "weights", 0], 0),
        (["certificate", "weights", 0], -1),
        (["certificate", "weights", 0], 0.5),
        (["certificate", "divisor"], "50"),
        (["certificate"], {"bound": "51/2"}),
        (["instance", "jobs", 0, "time", 0], 9),
        (["instance", "machines", 0, "speed"], 2),
        (["instance", "ranking"], "centroid"),
        (["deadline", "time"], 29),
        (["deadline", "necessity"], 0.5),
        (["deadline", "probability"], 0.84),
        (["deadline", "median"], 27.8),
        (["deadline", "samples"], 10**12),
        (["alternatives", "schedules", 1, "worst_case"], 37),
        (["alternatives", "schedules", 1, "assignment", "J8"], "M4"),
        (["alternatives", "schedules"], []),
        (["alternatives", "schedules"], lambda fields: fields["schedules"][1:]),
        (["alternatives", "schedules"], lambda fields: fields["schedules"][::-1]),
        (["alternatives", "schedules", 1], lambda schedules: schedules[0]),
    ],
)
def test_tampering_with_a_file_fails(file, path, value):
    with pytest.raises(VerificationError):
        verify(read_result(tampered(file, path, value)))


def test_a_file_whose_alternative_refutes_its_bound_fails(paper, tmp_path):
    best = solve(paper)
    forged = attrs.evolve(best, schedule=lpt(paper), lower_bound=30, searched=True)
    save_plan(Plan(forged, alternatives=alternatives(best.schedule, 1)), tmp_path / "a.json")
    with pytest.raises(VerificationError, match="an alternative is below the lower bound"):
        read_result(tmp_path / "a.json")


def test_what_is_no_result_is_bad_input(file):
    with pytest.raises(FileError, match="this release reads format 1, got 2"):
        read_result(tampered(file, ["format"], 2))
    with pytest.raises(FileError, match="a result has no 'format'"):
        read_result(SAVED / "instance-1.json")
