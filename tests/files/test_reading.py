"""Formats other than tables, the options of `read`, its limits, and fuzzing."""

import io
import json
import re
from contextlib import suppress
from fractions import Fraction as F
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpmsp_core import (
    CENTROID,
    FileError,
    FpmspError,
    Instance,
    Machine,
    Ranking,
    read,
    read_result,
    verify,
)
from fpmsp_core.files import limits
from tests import reference
from tests.files.test_workbook import JOBS, MACHINES, workbook
from tests.support import PAPER_CSV, build

ONE = '{"machines": [{"name": "M1"}], "jobs": [%s]}'


def quietly(path, **options):
    return read(path, on_note=lambda _: None, **options)


def test_json_numbers_are_exact(file):
    text = (
        ONE
        % '{"name": "J1", "time": [0.1, "1/3", 1.00000000000000000001]}, {"Name": "J2", "Time": 2}'
    )
    assert read(file(text)) == build([(0.1, F(1, 3), 1 + F(1, 10**20)), 2], [1])


def test_a_ranking_comes_from_the_option_or_else_the_file(file):
    for written, ranking in [
        ('"centroid"', CENTROID),
        ("0.8", Ranking.pessimism(0.8)),
        ("[0, 1, 0]", Ranking(0, 1, 0)),
    ]:
        path = file(f'{{"jobs": [], "ranking": {written}}}')
        assert read(path, machines=1).ranking == ranking
        assert read(path, machines=1, ranking=CENTROID).ranking == CENTROID


@pytest.mark.parametrize(
    "text",
    [
        "p p_cmax 3 2\n5 0 4 0\n",
        "c about\r\np p_cmax 3 2\r\n5\r\nc more\r\n0 4",
        " P  P_CMAX 3 2 5 0 4 0",
    ],
)
def test_p_cmax(file, text):
    assert read(file(text)) == build([5, 0, 4], [1, 1])


def test_machines_from_each_source(file, paper):
    jobs = file(PAPER_CSV)
    assert read(jobs, speeds=[1, 2, 2, 3]) == read(jobs, machines=paper.machines) == paper
    assert read(jobs, machines=2).machines == (Machine("M1"), Machine("M2"))
    for text in (
        "Speed;Worker\n1,5;a\n",
        "Worker,Hourly rate,Efficiency\na,45,1.5\n",
        "name,speed\na,150%\nTotal,150%\n",
        "name,speed (%)\na,150",
        "name,speed\n-,%\na,150",
        "name speed\na 1.5x",
    ):
        assert quietly(jobs, machines=file(text, "m.csv")).machines == (Machine("a", 1.5),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,speed\na,0\n", "line 2, column 2: the speed of machine 'a' must be above 0"),
        ("name,speed\na,2h\n", "'2h' is a time, not a speed"),
        ("name,speed\na,150%\nb,100\n", "line 3, column 2: other speeds are in percent"),
        ("name,Hourly rate\na,45\n", "cannot tell where the speeds are"),
        ("name,Time factor\na,0.5\n", "cannot tell where the speeds are"),
        ("name,speed\n", "it lists no machines"),
        ("town\na\n", "cannot tell where the speeds are"),
    ],
)
def test_a_bad_table_of_machines_is_named(file, text, message):
    with pytest.raises(FileError, match=r"m\.csv.*" + re.escape(message)):
        read(file(PAPER_CSV), machines=file(text, "m.csv"))


def test_standard_input(monkeypatch, paper):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(PAPER_CSV.encode("utf-16"))))
    assert read("-", speeds=[1, 2, 2, 3]) == paper


def test_notes_are_warnings_unless_there_is_a_callback(file):
    path = file('{"jobs": [], "machines": [{"name": "a", "sped": 2}]}')
    with pytest.warns(UserWarning, match=r"ignored the keys \['sped'\]"):
        read(path)
    notes = []
    read(path, machines=1, on_note=notes.append)
    assert "the machines given replace those in the file" in notes[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"jobs": [\n,]}', "line 2, column 1: this is not valid JSON"),
        ('{"machines": []}', "the instance has no 'jobs'"),
        ('{"jobs": 1}', "'jobs' must be a list, got 1"),
        ('{"jobs": [], "jobs": []}', "the key 'jobs' twice"),
        ('{"jobs": [], "Jobs": []}', "a key twice"),
        ('{"jobs": [], "machines": []}', "at least one machine"),
        ('{"jobs": [], "ranking": true}', "the ranking must be signed-distance"),
        ('{"jobs": []}', "speeds="),
        (ONE % "1", "jobs[0]: a job must be an object, got 1"),
        (ONE % '{"name": null, "time": 1}', "a name must be text, got null"),
        (ONE % '{"name": "a", "time": true}', "job 'a': the time must be a number, got true"),
        (ONE % '{"name": "a", "time": NaN}', "is not a number"),
        (ONE % '{"name": "a", "time": [1, 2]}', "one number or three, got [1, 2]"),
        (ONE % '{"name": "a", "time": [3, 2, 1]}', "job 'a': a TFN needs p <= q <= r"),
        (
            ONE % '{"name": "a", "time": 1}, {"name": "a", "time": 1}',
            "jobs[1]: names must be unique",
        ),
        (ONE % '{"name": "a", "time": 1e-999999999}', "out of range"),
        (ONE % ('{"name": "a", "time": %s}' % ("9" * 5000)), "out of range"),
        (ONE % ('{"name": "a", "time": "1/%s"}' % ("9" * 101)), "out of range"),
        (
            ONE % ", ".join(f'{{"name": "{k}", "time": "1/{k}"}}' for k in range(1, 999)),
            "common denominator",
        ),
        (ONE % ("[" * 100_000), "nested too deeply: the limit is 32"),
        ("p p_cmax two 1", "the first line must be"),
        ("p p_cmax 3 1\n1 2 0", "promises 3 times, but there are 2"),
        ("p p_cmax 1 1\n1\n2 0", "line 3: the header promises 1 times, but '2' follows"),
        ("p p_cmax 2 1\n1 x 0", "line 2: 'x' is not a number"),
        ("p p_cmax 1 999999999999\n1 0", "too many machines: the limit is 100,000"),
        ("p p_cmax 999999999999 1\n1 0", "too many jobs: the limit is 1,000,000"),
    ],
    ids=lambda value: value[:40],
)
def test_an_error_names_the_file_the_place_and_the_cause(file, text, message):
    with pytest.raises(FileError, match=r"input.*" + re.escape(message)):
        read(file(text, "input"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"speeds": [1], "machines": 1}, "not both"),
        ({"machines": 0}, "at least 1"),
        ({"machines": 10**12}, "too many machines"),
        ({"machines": "absent.csv"}, "absent.csv: cannot read it: No such file"),
        ({"machines": 1, "decimal": ";"}, "the decimal mark must be one of"),
        ({"machines": 1, "encoding": "klingon"}, "not a known encoding"),
        ({"machines": 1, "sheet": "a"}, "this is not a workbook"),
        ({"machines": 1, "columns": list("abcde")}, "NAME,P,Q,R"),
        ({"machines": 1, "columns": ["job", "x"]}, "no row has the columns"),
    ],
)
def test_bad_options(file, options, message):
    with pytest.raises(FpmspError, match=message):
        read(file(PAPER_CSV), **options)


@pytest.mark.parametrize(
    ("limit", "enough"),
    [("MAX_FILE_BYTES", len(PAPER_CSV)), ("MAX_JOBS", 9), ("MAX_ROWS", 10), ("MAX_VALUES", 40)],
)
def test_each_limit_holds_at_its_edge(file, monkeypatch, limit, enough):
    monkeypatch.setattr(limits, limit, enough)
    assert len(read(file(PAPER_CSV), machines=1).jobs) == 9
    monkeypatch.setattr(limits, limit, enough - 1)
    with pytest.raises(FileError, match=f"the limit is {enough - 1}"):
        read(file(PAPER_CSV), machines=1)


RESULT = Path(__file__).parents[1].joinpath("saved/result-1.json")
WORDS = """job time p q r min max likely speed Total (h) mm:ss
a 1 0 -2 1,5 1.250 1:30 2h 1/0 1e400 é " [ ] { } ( )"""
PIECES = [
    *WORDS.split(),
    *",,,;\t| \n\n\n\r\0",
    "p p_cmax ",
    "sep=;\n",
]
words = st.lists(st.sampled_from(PIECES), max_size=30).map(lambda parts: "".join(parts).encode())


@st.composite
def damaged(draw, samples):
    data = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        patch = draw(st.binary(max_size=3) | st.sampled_from(PIECES).map(str.encode))
        data = data[:start] + patch + data[start + draw(st.integers(0, 6)) :]
    return data


@st.composite
def grids(draw):
    cells = st.sampled_from([*PIECES, "", "1", "2", "3", "1/2/3"])
    header = st.sampled_from(
        [["job", "p", "q", "r"], ["time"], ["id", "name", "time (h)"], ["speed"]]
    )
    rows = [draw(header), *draw(st.lists(st.lists(cells, max_size=5), max_size=4))]
    return "\n".join(map(draw(st.sampled_from(",;\t| ")).join, rows)).encode()


SAMPLES = [
    PAPER_CSV.encode(),
    PAPER_CSV.encode("utf-16"),
    (ONE % '{"name": "a", "time": [1, 2, 3]}').encode(),
    b"p p_cmax 3 2\n5 6 7 0\n",
    workbook(Jobs=JOBS, Machines=MACHINES),
]


@given(st.binary() | words | grids() | damaged(SAMPLES))
def test_only_our_own_error_comes_out_of_read(tmp_path, data):
    (path := tmp_path / "input").write_bytes(data)
    for options in {"machines": 2}, {"machines": path}, {"machines": 1, "columns": [1, 2]}:
        try:
            outcome = quietly(path, **options)
        except FileError as error:
            outcome = error
        assert isinstance(outcome, Instance) or str(path) in str(outcome)


@given(st.data())
def test_a_damaged_result_fails_with_our_own_error_alone(tmp_path, data):
    document = holder = json.loads(RESULT.read_text())
    while True:
        key = data.draw(
            st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder)))
        )
        if not isinstance(holder[key], dict | list) or data.draw(st.booleans()):
            break
        holder = holder[key]
    holder[key] = data.draw(
        st.sampled_from([None, True, -1, 0, 2.5, 1e300, "x", "1e999", [], {}, [[]]])
    )
    (path := tmp_path / "result.json").write_text(json.dumps(document))
    with suppress(FpmspError):
        verify(read_result(path))


def test_an_edited_result_is_refused_or_is_still_true(tmp_path):
    """Each job is moved, and each time and speed changed; the file's own numbers judge it."""
    accepted = []
    for edit in range(9 * 4 + 27 * 2 + 4 * 2):
        document = json.loads(RESULT.read_text())
        del document["deadline"], document["alternatives"]
        jobs, machines = document["instance"]["jobs"], document["instance"]["machines"]
        if edit < 36:
            document["assignment"][f"J{edit // 4 + 1}"] = f"M{edit % 4 + 1}"
        elif edit < 90:
            jobs[(edit - 36) // 6]["time"][edit // 2 % 3] += edit % 2 * 2 - 1
        else:
            machines[(edit - 90) // 2]["speed"] += edit % 2 * 2 - 1
        (path := tmp_path / "result.json").write_text(json.dumps(document))
        with suppress(FpmspError):
            verify(read_result(path))
            accepted.append(edit)
            homes = [int(document["assignment"][job["name"]][1:]) - 1 for job in jobs]
            times, speeds = [tuple(job["time"]) for job in jobs], [m["speed"] for m in machines]
            points = (
                reference.completion_times(point, speeds, homes)
                for point in zip(*times, strict=True)
            )
            ends = [[*map(float, end)] for end in zip(*points, strict=True)]
            assert ends == list(document["completion_times"].values())
            assert reference.optimum(build(times, speeds)) == F(document["exact"]["lower_bound"])
    assert len(accepted) == 9  # the moves that leave a job where it is
