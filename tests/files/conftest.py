"""What the tests of tables share."""

import pytest

from fpmsp_core import read


@pytest.fixture
def load(file):
    """Reads a table to a dict of times. `load.notes` has all the notes as one text."""

    def go(text, **options):
        notes = []
        instance = read(file(text), machines=2, on_note=notes.append, **options)
        go.notes, go.unit = "\n".join(notes), instance.unit
        return {job.name: job.time for job in instance.jobs}

    return go
