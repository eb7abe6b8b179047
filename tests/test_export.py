import csv
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook

from fpmsp_core import TFN, FileError, FpmspError, Instance, Job, Machine, lpt, write
from tests.support import TABLE_6, build, from_numbers, random_instance

NAMES = ["=1+1", "-x", "@a", "007", "<b>&", "$a^$", "[/b]", "a\x1b[2J\nb", "#N/A"]
SHOWN = [*NAMES[:7], "a\\x1b[2J\\nb", "#N/A"]
ODD = lpt(Instance([Job(n, TFN(1, 2, 3)) for n in NAMES], [Machine(n) for n in reversed(NAMES)]))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_csv_and_xlsx_hold_the_timetable(paper, tmp_path):
    for name in "plan.csv", "plan.XLSX":
        write(from_numbers(paper, TABLE_6[0]), tmp_path / name)
    header, *rows = csv_rows(tmp_path / "plan.csv")
    cells = list(load_workbook(tmp_path / "plan.XLSX").active.values)
    assert (header[:4], len(rows)) == (["job", "machine", "order", "start_optimistic"], 9)
    assert list(cells[0]) == header
    assert cells[3] == ("J7", "M2", 2, 10, 14, 15, 16, 23.5, 37, None)
    assert rows[2] == [str(cell or "") for cell in cells[3]]


def test_names_are_never_formulas(tmp_path):
    write(ODD, tmp_path / "plan.csv")
    write(ODD, tmp_path / "plan.xlsx")
    guarded = sorted([*(f"'{name}" for name in SHOWN[:3]), *SHOWN[3:]])
    for column in 0, 1:
        assert sorted(row[column] for row in csv_rows(tmp_path / "plan.csv")[1:]) == guarded
        cells = [row[column] for row in load_workbook(tmp_path / "plan.xlsx").active][1:]
        assert sorted((c.value, c.data_type) for c in cells) == sorted((n, "s") for n in SHOWN)


def test_names_are_never_html_or_tex(tmp_path):
    write(ODD, tmp_path / "plan.html", deadline=2.5)
    write(ODD, tmp_path / "plan.svg", deadline=2.5)
    page = Page(tmp_path / "plan.html")
    assert set(SHOWN) <= set(page.texts)
    assert not page.tags & {"b", "script", "link", "img"}
    assert {*SHOWN, "Deadline 2.5"} <= set(
        ElementTree.parse(tmp_path / "plan.svg").getroot().itertext()
    )


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.html", b"<!doc")]
)
@pytest.mark.parametrize("times", [[], [0], [(1e-9, 1, 1e12)]])
def test_each_form_copes_with_odd_plans(tmp_path, name, start, times):
    write(lpt(build(times, [1, 2])), tmp_path / name, deadline=1e15)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_page_of_very_many_jobs_stays_small(tmp_path):
    write(lpt(random_instance(0, 12_000, 1100)), tmp_path / "a.html")
    text = (tmp_path / "a.html").read_text()
    assert "Shown: 60 of 1,100 machines" in text
    assert re.search(r"and \d+ others", text)
    assert len(text) < 500_000


def test_a_failed_write_leaves_the_old_file(paper, file, monkeypatch):
    path = file("old", "plan.csv")

    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(FileError, match=r"plan\.csv: cannot write it: No space left"):
        write(lpt(paper), path)
    assert [(p, p.read_text()) for p in path.parent.iterdir()] == [(path, "old")]


def test_a_replaced_file_keeps_its_mode_and_its_links(paper, file):
    path = file("old", "plan.csv")
    path.chmod(0o600)
    (link := path.with_name("link.csv")).symlink_to(path)
    write(lpt(paper), link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777, len(csv_rows(path))) == (
        True,
        0o600,
        10,
    )


def test_bad_targets(paper, tmp_path):
    (tmp_path / "folder.csv").mkdir()
    for value, name, message in [
        (lpt(paper), "a.doc", "the extension must be one of .csv"),
        (paper, "a.csv", "the extension must be one of .json"),
        (lpt(paper), "absent/a.csv", "its folder does not exist"),
        (lpt(paper), "folder.csv", "it is a folder"),
        (lpt(Instance([], [Machine("x" * 40_000)])), "a.xlsx", "a name is longer"),
        ("plan", "a.csv", "value must be of type Result"),
    ]:
        with pytest.raises(FpmspError, match=message):
            write(value, tmp_path / name)
