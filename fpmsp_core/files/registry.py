"""The formats that hold jobs. To add one, write its module in `formats/` and list it here."""

from fpmsp_core.files.content import Format, Input
from fpmsp_core.files.formats import estimate_table, grids, instance_json, pcmax
from fpmsp_core.files.formats.logs import durations_json, junit, lines

FORMATS = (
    grids.WORKBOOK,
    durations_json.FORMAT,
    instance_json.FORMAT,  # any other JSON
    junit.FORMAT,
    pcmax.FORMAT,
    estimate_table.FORMAT,
    lines.FORMAT,
    grids.TEXT,  # last, as any text may be a table
)


def format_of(file: Input) -> Format:
    """The first format that recognises the file's content."""
    return next(known for known in FORMATS if known.recognises(file))
