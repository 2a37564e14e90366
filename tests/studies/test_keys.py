"""What makes a run a different run."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest

import vrpopt
from tests.studies.made import CORNER
from vrpopt.papers import Multistage
from vrpopt.studies import Method, Study
from vrpopt.studies.fingerprint import code_digest

SOURCE = """
import functools, random
import numpy as np
from dataclasses import dataclass

WORDS, WEIGHTS = {"a", "b", "c", "d"}, np.array([1, 2])

@dataclass
class Knob:
    size: int = 3
    def turn(self):
        return self.size + 4

@functools.cache
def helper(n):
    return 5 if n < 1 else helper(n - 1)

def make(depth):
    def mine(instance, tries=6):
        return [helper(depth) for word in WORDS if word in {"x", "y"}], WEIGHTS, Knob(), random
    return mine

mine = functools.partial(make(7), tries=8)
"""


def key(method="ga", instance=CORNER, seed=0, time_limit=1):
    study = Study([instance], [method], seeds=[seed], time_limit=time_limit, reference=None)
    return next(study._jobs()).key


def digest_of(source):
    names = {"__name__": "__main__"}
    exec(source, names)
    return code_digest(names["mine"], {})


def test_the_instance_the_method_its_options_the_limit_and_the_seed_count():
    heavier = [replace(CORNER.customers[0], delivery=2), *CORNER.customers[1:]]
    boxes = vrpopt.generate("3l-cvrp", 2)
    keys = [
        key(),
        key("tabu"),
        key(Method("ga", iterations=5)),
        key(Method("multistage", parameters=Multistage(tabu_length=3))),
        key(Method("multistage", parameters=Multistage(tabu_length=4))),
        key(seed=1),
        key(time_limit=2),
        key(time_limit=None),
        key(time_limit=float("inf")),
        key(instance=CORNER.replace(customers=heavier)),
        key(instance=CORNER.replace(distances=CORNER.distances * 2)),
        key(instance=boxes),
        key(instance=boxes.replace(loading={"lifo": "none"})),
        key(Method(lambda instance, depth: None, depth=1)),
        key(Method(lambda instance, depth: None, depth=2)),
    ]
    assert len(set(keys)) == len(keys)


def test_names_do_not_count():
    assert key() == key(Method("ga", name="mine"), CORNER.replace(name="other"), time_limit=1.0)


@pytest.mark.parametrize("old", ['"d"', *"2345678"])
def test_all_that_a_function_reaches_counts(old):
    assert digest_of(SOURCE.replace(old, "9")) != digest_of(SOURCE)


def test_comments_positions_and_other_code_do_not_count():
    assert digest_of(f"# a remark\nunused = 1\n\n{SOURCE}") == digest_of(SOURCE)


@pytest.mark.parametrize(
    "source", ["import knobs\nmine = lambda: knobs.N", "def mine(): import knobs"]
)
def test_the_users_own_modules_count(source, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    digests = set()
    for text in ("N = 1", "N = 2"):
        (tmp_path / "knobs.py").write_text(text)
        digests.add(digest_of(source))
        sys.modules.pop("knobs", None)
    assert len(digests) == 2


def test_another_process_gets_the_same_digest():
    code = f"{SOURCE}\nimport vrpopt.studies.fingerprint as f\nprint(f.code_digest(mine, {{}}))"
    other = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | {"PYTHONHASHSEED": "1"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert other.stdout.strip() == digest_of(SOURCE)


def test_a_relative_import_inside_a_function_counts(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab" / "__init__.py").touch()
    source = "__name__ = 'lab.mine'\ndef mine(): from .knobs import N"
    before = digest_of(source)
    (tmp_path / "lab" / "knobs.py").write_text("N = 1")
    assert digest_of(source) != before
