"""The manual agrees with the code. Its examples are run by the top-level conftest.py."""

import re
from pathlib import Path

import fpmsp_core
from fpmsp_core import plot, strategies
from fpmsp_core.files import limits

ROOT = Path(__file__).parents[1]


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_ci_runs_the_readme_s_commands():
    commands = [line for line in text("README.md").splitlines() if line.startswith("python3 ")]
    assert len(commands) == 2
    assert set(commands) <= set(text(".ci/run").splitlines())


def test_each_guarantee_names_a_test_that_exists():
    sources = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/**/*.py"))
    named = set(re.findall(r"`(test_\w+)`", text("docs/guarantees.md")))
    assert named
    assert named <= set(re.findall(r"def (test_\w+)", sources))


def test_the_reference_has_every_public_name_and_flag():
    public = {f"{m.__name__}.{name}" for m in (fpmsp_core, plot, strategies) for name in m.__all__}
    assert set(re.findall(r"::: (\S+)", text("docs/reference/api.md"))) == public
    flags = set(re.findall(r"(?m)^fpmsp \w+ (--\S+)", text("tests/saved/interface.txt")))
    assert set(re.findall(r"`(--[a-z-]+)`", text("docs/reference/cli.md"))) == flags


def test_the_limits_are_as_stated():
    for name, value in vars(limits).items():
        if name.startswith("MAX_"):
            stated = f"{value >> 20} MiB" if name.endswith("BYTES") else f"{value:,}"
            assert f"| {stated} |" in text("docs/reference/formats.md")
