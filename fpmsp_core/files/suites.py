"""What the names of tests say about their files and classes."""

import re
from typing import Literal, TypeAlias, get_args

from attrs import evolve

from fpmsp_core.model.checks import one_of
from fpmsp_core.model.instance import Instance

Level: TypeAlias = Literal["file", "class"]

_PLACE_IN_FILE = re.compile(r"(.+?\.\w+)(?::\d+|\[[\d:,]+\])")
_DOTTED = re.compile(r"([\w$.]+)(?:#.+|\.[\w$]+(?:[ (\[].*)?)", re.DOTALL)


def together(instance: Instance, level: Level) -> Instance:
    """The instance with the tests of each file, or of each class, in one group.

    A test outside any class goes with the others of its file that are. Groups that the jobs had
    still hold, so one that spans two files joins them.
    """
    one_of(level, get_args(Level), "what to keep together")
    homes = [home(job.name, level) for job in instance.jobs]
    joined: dict[str, str] = {}

    def leader(label: str) -> str:
        while (above := joined.get(label, label)) != label:
            joined[label] = joined.get(above, above)  # halves the way for the next search
            label = joined[label]
        return label

    for job, label in zip(instance.jobs, homes, strict=True):
        if job.group is not None:
            joined[leader(label)] = leader(job.group)
    jobs = [evolve(job, group=leader(at)) for job, at in zip(instance.jobs, homes, strict=True)]
    return Instance(jobs, instance.machines, instance.ranking, unit=instance.unit)


def home(name: str, level: Level) -> str:
    """The file or class of a test; or its own name, if that tells neither.

    The forms are `path::Class::test[any text]`, `package.Class.test` or `package.Class#test`,
    and `path:line` or `path[1:2]`. A nested class, `Outer$Inner`, is in the file of the outer one.
    """
    path, colons, rest = name.partition("::")
    if colons and path.strip() and path.count("[") == path.count("]"):
        classes = rest.partition("[")[0].split("::")[:-1]
    elif match := _PLACE_IN_FILE.fullmatch(name) or _DOTTED.fullmatch(name):
        path, classes = match[1], []
    else:
        return name
    if level == "class":
        return "::".join([path, *classes])
    return path if "/" in path else path.partition("$")[0].strip() or path
