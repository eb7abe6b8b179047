"""Saves a plan in the form that the file's extension names."""

from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from pathlib import Path

from fpmsp_core.analysis.plan import Plan
from fpmsp_core.analysis.risk import risk
from fpmsp_core.analysis.timetable import check_floats
from fpmsp_core.files import limits
from fpmsp_core.files.formats import instance_json, json_values, result_json
from fpmsp_core.files.formats.plan_table import plan_csv, plan_xlsx
from fpmsp_core.files.saving import check_writable, save
from fpmsp_core.files.source import FilePath, check_path, located
from fpmsp_core.model.checks import of_type
from fpmsp_core.model.errors import FileError
from fpmsp_core.model.instance import Instance
from fpmsp_core.model.numbers import Number
from fpmsp_core.model.result import Result
from fpmsp_core.model.schedule import Schedule
from fpmsp_core.report.renderers.page import page
from fpmsp_core.report.views.plan import headline, plan_view
from fpmsp_core.solvers.solve import with_bound


def write(
    value: Result | Schedule | Instance, path: FilePath, *, deadline: Number | None = None
) -> None:
    """Save a plan or an instance. The file is written whole or not at all.

    Args:
        value: A result; a schedule, which is given the bound that needs no search; or an
            instance, which goes to `.json` only.
        path: Its extension chooses the form: `.csv`, `.xlsx`, `.json`, `.html`, or with the extra
            `plot`, `.svg`, `.png` or `.pdf`.
        deadline: Adds the risk to JSON and HTML, and a line to a chart.

    Raises:
        FileError: The file cannot be written.
    """
    check_path(path)
    if isinstance(value, Instance):
        check_output(path, [".json"])
        with located(str(path)):
            save(path, _json(instance_json.to_json(value)))
        return
    check_output(path)
    result = with_bound(value) if isinstance(value, Schedule) else of_type(value, Result, "value")
    save_plan(Plan(result, None if deadline is None else risk(result.schedule, deadline)), path)


def check_output(
    path: FilePath, extensions: Iterable[str] | None = None, inputs: Iterable[FilePath] = ()
) -> None:
    """Refuse, before any work is done, what could not be saved afterwards."""
    allowed, extension = list(extensions or _FORMS), Path(path).suffix.lower()
    if extension not in allowed:
        raise FileError(f"{path}: the extension must be one of {', '.join(allowed)}")
    if extension in _CHARTS:
        import_module("fpmsp_core.report.renderers.charts")
    check_writable(path, inputs)


def save_plan(plan: Plan, path: FilePath) -> None:
    """Save to a path that `check_output` has passed."""
    with located(str(path)):
        check_floats(plan.result.schedule)
        save(path, _FORMS[Path(path).suffix.lower()](plan))


def _json(document: dict[str, json_values.Json]) -> bytes:
    """Nothing is saved that could not be opened again."""
    data = json_values.dump(document).encode()
    limits.at_most(len(data), limits.MAX_FILE_BYTES, "bytes")
    return data


def _chart(kind: str, plan: Plan) -> bytes:
    from fpmsp_core.report.renderers.charts import gantt_file

    deadline = plan.risk.deadline if plan.risk else None
    return gantt_file(plan.result.schedule, deadline, headline(plan), kind)


_CHARTS = (".svg", ".png", ".pdf")
_FORMS: dict[str, Callable[[Plan], bytes]] = {
    ".csv": lambda plan: plan_csv(plan.result.schedule),
    ".xlsx": lambda plan: plan_xlsx(plan.result.schedule),
    ".json": lambda plan: _json(result_json.to_json(plan)),
    ".html": lambda plan: page(plan_view(plan)).encode(),
    **{extension: partial(_chart, extension[1:]) for extension in _CHARTS},
}
