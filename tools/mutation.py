"""Mutation testing of the model, the checker, the bounds and the GA's operators, with mutmut.

mutmut skips decorated functions, and much of the model is properties. So it runs on a scratch
copy in which each `@property def f` is spelled `def f` and then `f = property(f)`.

The command fails if under 95% of the mutants die, or if a survivor in the model or the checker
is not listed, with the reason, in equivalent-mutants.toml.
"""

import ast
import json
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
SCRATCH = ROOT / "build" / "mutation"
PARTS = {
    "model": ["model/*.py"],
    "checker": ["checker.py"],
    "bounds": [f"solvers/{name}.py" for name in ("crowding", "kinds", "knapsack", "weights")],
    "GA operators": ["solvers/chromosome.py"],
}
TESTS = [
    "tests/model",
    "tests.checker.test_verdict.py",
    *(
        f"tests/solvers/test_{name}.py"
        for name in ("crowding", "knapsack", "weights", "chromosome")
    ),
]
MUST_EXPLAIN = ("model", "checker")


class Undecorate(ast.NodeTransformer):
    """Turns decorators that mutmut would skip into assignments."""

    def visit_FunctionDef(self, node: ast.FunctionDef) -> list[ast.stmt]:
        names = [ast.unparse(decorator) for decorator in node.decorator_list]
        if names in ([], ["classmethod"]):
            return [node]
        node.decorator_list = []
        return [node, *ast.parse(f"{node.name} = {names[0]}({node.name})").body]


def sources(part: str) -> list[Path]:
    return sorted(path for glob in PARTS[part] for path in (SCRATCH / "fpmsp_core").glob(glob))


def prepare() -> None:
    shutil.rmtree(SCRATCH, ignore_errors=True)
    for folder in "fpmsp_core", "tests":
        shutil.copytree(
            ROOT / folder, SCRATCH / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    paths = [path for part in PARTS for path in sources(part)]
    for path in paths:
        tree = Undecorate().visit(ast.parse(path.read_text(encoding="utf-8")))
        path.write_text(ast.unparse(tree), encoding="utf-8")
    (SCRATCH / "pyproject.toml").write_text(
        '[tool.pytest.ini_options]\npythonpath = ["."]\naddopts = ["--import-mode=importlib"]\n'
        '[tool.mutmut]\nsource_paths = ["fpmsp_core"]\n'
        f"only_mutate = {json.dumps([str(path.relative_to(SCRATCH)) for path in paths])}\n"
        f"pytest_add_cli_args_test_selection = {json.dumps(TESTS)}\n"
    )


def mutmut(*arguments: str) -> str:
    command = [sys.executable, "-m", "mutmut", *arguments]
    return subprocess.run(
        command, cwd=SCRATCH, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def change(mutant: str) -> str:
    """The mutated line, which names a mutant more stably than its number does."""
    lines = mutmut("show", mutant).splitlines()
    return " ".join(line[1:].strip() for line in lines if line.startswith("+") and line[1] != "+")


def main() -> int:
    prepare()
    mutmut("run")
    listed = tomllib.loads(Path(__file__).with_name("equivalent-mutants.toml").read_text())
    equivalent = [text for entry in listed["mutant"] for text in entry["changes"]]
    lines = (line.strip().split(": ") for line in mutmut("results", "--all", "true").splitlines())
    verdicts = {fields[0]: fields[1] for fields in lines if len(fields) == 2}

    totals: Counter[str] = Counter()
    for part in PARTS:
        modules = [
            ".".join(path.relative_to(SCRATCH).with_suffix("").parts) for path in sources(part)
        ]
        mutants = [name for name in verdicts if name.rpartition(".")[0] in modules]
        survivors = [name for name in mutants if verdicts[name] not in ("killed", "timeout")]
        print(f"{part}: {len(mutants) - len(survivors)} of {len(mutants)} died")
        totals.update(mutants=len(mutants), survivors=len(survivors))
        for name in survivors:
            line = change(name)
            if not any(text in line for text in equivalent):
                print(f"  {name} ({verdicts[name]}): {line}")
                totals["unexplained"] += part in MUST_EXPLAIN
    died = 1 - totals["survivors"] / totals["mutants"]
    print(f"{died:.1%} died; {totals['unexplained']} unexplained in the model and the checker")
    return int(died < 0.95 or totals["unexplained"] > 0)


if __name__ == "__main__":
    raise SystemExit(main())
