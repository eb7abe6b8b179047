from datetime import date, datetime, time, timedelta
from io import BytesIO
from zipfile import ZipFile

import pytest
from openpyxl import Workbook

from fpmsp_core import TFN, FileError, Machine, read
from fpmsp_core.files import limits

JOBS = [["Task", "Best", "Likely", "Worst"], [7, 1, "2,5", 4.5]]
MACHINES = [["Machine", "Speed"], ["Old", 1], ["New", 2.5]]


def workbook(hidden=(), formats=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    for address, number_format in (formats or {}).items():
        book.worksheets[0][address].number_format = number_format
    saved = BytesIO()
    book.save(saved)
    return saved.getvalue()


def edited(data, old, new):
    """A workbook with a change to its XML, as another program would have written it."""
    saved = BytesIO()
    with ZipFile(BytesIO(data)) as source, ZipFile(saved, "w") as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return saved.getvalue()


@pytest.fixture
def load(file):
    return lambda data, **options: read(file(data, "plan.xlsx"), on_note=lambda _: None, **options)


def test_jobs_and_machines_are_found_on_any_sheets(load):
    data = workbook(["Old"], Cover=[["Week", 12]], A=MACHINES, Old=JOBS, B=[["Title"], [], *JOBS])
    instance = load(data)
    assert [(job.name, job.time) for job in instance.jobs] == [("7", TFN(1, 2.5, 4.5))]
    assert instance.machines == (Machine("Old"), Machine("New", 2.5))


def test_machines_may_come_from_a_workbook_of_their_own(load, file):
    machines = file(workbook(Sheet=MACHINES), "machines.xlsx")
    assert load(workbook(Sheet=JOBS), machines=machines).machines[1].speed == 2.5


def test_a_choice_of_sheets_is_not_guessed(load):
    other = [["job", "time"], ["x", 9]]
    with pytest.raises(FileError, match=r"\['A', 'B'\] may all hold jobs; choose one with sheet="):
        load(workbook(A=JOBS, B=other), machines=1)
    assert load(workbook(A=JOBS, B=other), machines=1, sheet="b").jobs[0].name == "x"
    assert load(workbook(A=JOBS, Jobs=other), machines=1).jobs[0].name == "x"
    with pytest.raises(FileError, match="there is no sheet 'C'"):
        load(workbook(A=JOBS), sheet="C")
    with pytest.raises(FileError, match="all hold machines"):
        load(workbook(A=JOBS, B=MACHINES, C=MACHINES))


def test_other_sheets_are_not_taken_for_jobs_or_machines(load):
    jobs, staff = [["Job", "Machining"], ["Cut", 2]], [["Name", "Hours"], ["Ann", 40]]
    team, rates = [["Name", "Speed", "Hours"], ["Ann", 2, 40]], [["Role", "Hourly rate"], ["a", 45]]
    assert load(workbook(Staff=staff, Jobs=jobs), machines=1).jobs[0].name == "Cut"
    instance = load(workbook(Help=JOBS[:1], Rates=rates, Team=team, Sheet=JOBS))
    assert (instance.jobs[0].name, instance.machines) == ("7", (Machine("Ann", 2),))


def test_what_a_number_s_format_says_counts(load):
    rows = [["job", "time"], [7, 30], ["b", 1.125]]
    data = workbook(formats={"A2": "000", "B2": '0 "min"', "B3": "0.0\\ \\h"}, Sheet=rows)
    assert [(j.name, j.time.q) for j in load(data, machines=1).jobs] == [("007", 30), ("b", 67.5)]
    for formats, value in ({"B2": "0%"}, 1.125), ({}, 112.5):
        data = workbook(formats=formats, Team=[["Name", "Speed (%)"], ["a", value]], Jobs=JOBS)
        assert load(data).machines[0].speed == 1.125


def test_spreadsheet_times_are_minutes(load):
    rows = [
        ["job", "time"],
        ["a", time(1, 30)],
        ["b", timedelta(hours=50)],
        ["c", 1.25],
        ["d", 1 / 2880],
    ]
    instance = load(workbook(formats={"B4": "h:mm", "B5": "mm:ss"}, Sheet=rows), machines=1)
    assert [job.time.q for job in instance.jobs] == [90, 3000, 1800, 0.5]


def test_a_formula_counts_by_its_stored_value(load):
    stored = edited(workbook(Sheet=[["job", "time"], ["a", 3]]), b"<v>3</v>", b"<f>1+2</f><v>3</v>")
    assert load(stored, machines=1).jobs[0].time.q == 3


def test_a_wrong_stored_size_loses_no_rows(load):
    assert (
        len(load(edited(workbook(Sheet=JOBS), b'ref="A1:D2"', b'ref="A1"'), machines=1).jobs) == 1
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["b", "=1+2"], "cell B3: job 'b', 'time': '=1\\+2' is a formula with no stored value"),
        (["=A2", "=B2"], "cell B3: .* a formula with no stored value"),
        (["=A2", 1], "cell A3: '=A2' is a formula with no stored value"),
        (["b", None], "cell B3: .* the value is missing"),
        (["b", True], "cell B3: .* 'TRUE' is a truth value"),
        (["b", date(2024, 3, 1)], "cell B3: .* '2024-03-01' is a date"),
        (["b", datetime(2024, 3, 1, 8)], "cell B3: .* is a date"),
        (["b", "#REF!"], "cell B3: .* '#REF!' is not a number"),
        (["a", 2], "row 3: job names must be unique"),
    ],
)
def test_a_bad_cell_is_an_error_and_never_a_zero(load, row, message):
    with pytest.raises(FileError, match=f"plan.xlsx, sheet 'S', {message}"):
        load(workbook(S=[["job", "time"], ["a", 1], row]), machines=1)


def test_a_damaged_or_oversized_workbook_is_refused(load, monkeypatch):
    data = workbook(Sheet=JOBS)
    for damaged in data[:500], edited(data, b"</sheetData>", b"<"):
        with pytest.raises(FileError, match="not an xlsx workbook, or it is damaged"):
            load(damaged, machines=1)
    with pytest.raises(FileError, match="too many rows"):
        load(edited(data, b'<row r="2"', b'<row r="999999999"'), machines=1)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(FileError, match="too many bytes when unpacked: the limit is 1,000"):
        load(data, machines=1)
