"""The formats that hold jobs. To add one, write its module in `formats/` and list it here."""

from fpmsp_core.files.content import Format, Input
from fpmsp_core.files.formats import grids, instance_json, pcmax

FORMATS = (
    grids.WORKBOOK,
    instance_json.FORMAT,
    pcmax.FORMAT,
    grids.TEXT,  # last, as any text may be a table
)


def format_of(file: Input) -> Format:
    """The first format that recognises the file's content."""
    return next(known for known in FORMATS if known.recognises(file))
