"""mutmut's mutants of a source file, and a way to put one into a running process."""

import ast
import gc
import re
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

import libcst
from mutmut.mutation.file_mutation import create_mutations


class Mutant(NamedTuple):
    """`source` is the whole file. `change` is its mutated lines, which name it stably."""

    path: Path
    function: str
    lines: range
    source: str
    change: str


def mutants(path: Path) -> Iterator[Mutant]:
    """mutmut skips what is decorated, properties too, so it is shown the decorators as comments."""
    source = path.read_text(encoding="utf-8")
    lines, bare = source.splitlines(keepends=True), source.splitlines(keepends=True)
    for node in ast.walk(ast.parse(source)):
        for decorator in getattr(node, "decorator_list", []):
            for k in range(decorator.lineno - 1, decorator.end_lineno):
                bare[k] = "#\n"
    module, mutations, _, _ = create_mutations(str(path), "".join(bare))
    for mutation in mutations:
        function, span = mutation.contained_by_top_level_function, mutation.source_span
        if not isinstance(function, libcst.FunctionDef):
            continue
        first, last = span.start_line, span.end_line
        code = module.code_for_node(mutation.mutated_node).strip()
        if isinstance(mutation.mutated_node, libcst.BaseCompoundStatement):
            code = code.replace("\n", "\n" + " " * span.start_column)
        text = lines[first - 1][: span.start_column] + code + lines[last - 1][span.end_column :]
        mutated = "".join([*lines[: first - 1], text, *lines[last:]])
        change = re.sub(r"\s+", " ", text).strip()
        yield Mutant(path, function.name.value, range(first, last + 1), mutated, change)


def live_functions(paths: list[Path]) -> list[FunctionType]:
    """The functions of these files, wherever a decorator has put them."""
    names = set(map(str, paths))
    found = (thing for thing in gc.get_objects() if type(thing) is FunctionType)
    return [function for function in found if function.__code__.co_filename in names]


def install(mutant: Mutant, functions: list[FunctionType]) -> None:
    """Give the mutated function its new code and defaults, for the rest of this process."""
    tree, line = ast.parse(mutant.source), mutant.lines[0]
    node = next(
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef) and node.lineno <= line <= node.end_lineno
    )
    place = str(mutant.path), node.name, min(n.lineno for n in [node, *node.decorator_list])
    code = next(c for c in _codes(compile(tree, place[0], "exec")) if _place(c) == place)
    for function in functions:
        if _place(function.__code__) != place:
            continue
        function.__code__ = code
        if line < node.body[0].lineno:
            arguments, scope = node.args, function.__globals__
            function.__defaults__ = tuple(eval(ast.unparse(d), scope) for d in arguments.defaults)
            pairs = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
            function.__kwdefaults__ = {a.arg: eval(ast.unparse(d), scope) for a, d in pairs if d}


def _codes(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _codes(constant)


def _place(code: CodeType) -> tuple[str, str, int]:
    return code.co_filename, code.co_name, code.co_firstlineno
