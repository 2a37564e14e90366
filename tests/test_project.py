"""The package as a whole: its imports and its docstrings."""

import ast
import doctest
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SOURCES = sorted((ROOT / "vrpopt").rglob("*.py"))

# A part may import only from itself and from the rows above its own.
LEVELS = [
    {"precompiling"},
    {"jit", "background", "records"},
    {"problem"},
    {"chance", "highs"},
    {"packing", "papers"},
    {"formats", "exact", "heuristics", "checking"},
    {"supervision", "adapters", "plots"},
    {"solver", "models"},
    {"studies"},
    {"__init__"},
    {"cli"},
    {"__main__"},
]


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def test_imports_run_one_way():
    level = {part: number for number, parts in enumerate(LEVELS) for part in parts}
    for path in SOURCES:
        part = module_name(path).split(".")[1]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("vrpopt."):
                other = node.module.split(".")[1]
                assert other == part or level[other] < level[part], f"{path} imports {other}"


def test_importing_loads_no_heavy_package():
    code = "import sys, vrpopt; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    heavy = {"numba", "pyomo", "ortools", "highspy", "networkx", "rich", "typer"}
    heavy |= {"matplotlib", "openpyxl", "pandas", "pyvrp"}
    assert not heavy & set(loaded.stdout.split())


@pytest.mark.parametrize(
    "name", [module_name(path) for path in SOURCES if ">>>" in path.read_text(encoding="utf-8")]
)
def test_docstring_examples(name):
    assert doctest.testmod(importlib.import_module(name.removesuffix(".__init__"))).failed == 0


def test_every_public_name_loads_from_a_bare_import():
    code = "import vrpopt; print(sum(getattr(vrpopt, n) is not None for n in dir(vrpopt)))"
    found = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert int(found.stdout) == len(importlib.import_module("vrpopt").__all__)
