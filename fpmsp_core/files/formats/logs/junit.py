"""JUnit XML: a job for each test case, in seconds."""

import re
from collections.abc import Iterator
from fractions import Fraction
from io import BytesIO
from typing import NamedTuple
from xml.parsers import expat

from fpmsp_core.files import limits
from fpmsp_core.files.content import Input
from fpmsp_core.files.formats.logs.log import log_format
from fpmsp_core.files.formats.xml_elements import Element, elements
from fpmsp_core.files.history import History, some
from fpmsp_core.files.numerals import local_number
from fpmsp_core.files.options import Mark
from fpmsp_core.files.quantities import choose_mark
from fpmsp_core.files.suites import full_name, node_id
from fpmsp_core.files.tables.table import Faults
from fpmsp_core.model.errors import FileError, FpmspError

_START = re.compile(r"(?:\s*+<!--.*?-->)*+\s*+<(?:\?xml|(?:!DOCTYPE\s+)?testsuites?[\s/>])", re.S)
# Runners copy a test's output, colour codes and all, though XML forbids these characters.
_FORBIDDEN = re.compile(r"[\x01-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0*1?[\da-f]|0*[12]?\d|3[01]);", re.I)
_ALLOWED = re.compile(r"&#(?:x0*[9ad]|0*(?:9|10|13));", re.I)
_PYTHON_MODULE = re.compile(r"(?:^|\.)(?:test_\w*|\w*_test)(?:\.|$)")


class _Case(NamedTuple):
    line: int
    name: str
    time: str
    is_skipped: bool


def _history(file: Input) -> History:
    """Test cases of one name are run by that name together, so their times add up."""
    cases = list(_cases(file))
    mark = file.options.decimal or _mark([case.time for case in cases])
    history, faults = History("s"), Faults(file.name)
    repeated: dict[str, None] = {}
    for case in cases:
        try:
            time = _seconds(case.time, mark)
            history.add(case.name, [])
        except FpmspError as error:
            faults.add(f"line {case.line}", error)
            continue
        if case.is_skipped:
            history.skipped[case.name] = time or Fraction(0)
        elif time is not None:
            times = history.times[case.name]
            if times:
                repeated[case.name] = None
            times[:] = [time + times[0] if times else time]
    faults.check()
    if repeated:
        file.note(f"added up the times of test cases with one name: {some(list(repeated))}")
    return history


def _cases(file: Input) -> Iterator[_Case]:
    count, skipped, unloaded = 0, None, []
    for element in _elements(file):
        # An expected failure is listed as skipped, but it ran.
        if element.tag == "skipped" and element.outer and element.get("type") != "pytest.xfail":
            skipped = element.outer[-1]
        elif element.tag == "testcase":
            if _is_from_pytest(element) and not element.get("classname"):
                unloaded.append(element.get("name"))
                continue
            count += 1
            yield _Case(element.line, _name(element), element.get("time"), skipped is element)
    if unloaded:
        file.note(f"left out {some(unloaded)}, of which pytest collected no test")
    if not count and element.tag in ("testsuites", "testsuite"):
        raise FpmspError("this JUnit report has no test cases")
    if not count:
        raise FpmspError(
            f"this XML is no JUnit report: its root is {element.tag!r}, and it has no 'testcase'"
        )


def _elements(file: Input) -> Iterator[Element]:
    text = file.text.lstrip()
    blank = file.text.count("\n", 0, len(file.text) - len(text))
    limits.at_most(text.count("<") - text.count("</"), limits.MAX_VALUES, "elements")
    text = _FORBIDDEN.sub(lambda match: match[0] if _ALLOWED.match(match[0]) else "\ufffd", text)
    try:
        for element in elements(BytesIO(text.encode(errors="replace")), "utf-8"):
            element.line += blank
            yield element
    except expat.ExpatError as error:
        raise FileError(
            f"{file.name}, line {error.lineno + blank}, column {error.offset + 1}: "
            f"this is not valid XML: {expat.ErrorString(error.code)}"
        ) from None


def _name(case: Element) -> str:
    name, classname = case.get("name"), case.get("classname")
    if not name.strip():
        return ""
    paths = (each.get("file") or each.get("filepath") for each in (case, *reversed(case.outer)))
    path = next(filter(None, paths), "")
    if _is_from_pytest(case):
        return node_id(path, classname, name)
    if classname.strip() in ("", name.strip()):  # Jest repeats the name
        classname = case.outer[-1].get("name") if case.outer else ""
    return full_name(path, classname.strip(), name.strip())


def _is_from_pytest(case: Element) -> bool:
    """By the suite's name; or, as that can be set, by names of the form that pytest collects."""
    if any(suite.get("name") in ("pytest", "pytest tests") for suite in case.outer):
        return True
    is_python = case.get("file").endswith(".py") or not case.get("file")
    is_test = case.get("name").startswith("test") and _PYTHON_MODULE.search(case.get("classname"))
    return is_python and bool(is_test)


def _mark(times: list[str]) -> Mark:
    """Surefire writes 1,234.5, and some runners write 0,25 in a locale that does."""
    if not any("," in time for time in times):
        return "."
    rows = ([time] for time in times)
    return choose_mark(times, rows, "," if "." in "".join(times) else ";")[0]


def _seconds(text: str, mark: Mark) -> Fraction | None:
    """None for what a runner writes when it has no time, or its clock was set back."""
    if text.strip().lower() in ("", "nan", "null", "none", "undefined"):
        return None
    time = local_number(text.strip().removesuffix("s"), mark)
    return time if time >= 0 else None


FORMAT = log_format(lambda file: bool(_START.match(file.text)), _history)
