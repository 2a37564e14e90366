import math
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import vrpopt
from tests.studies.made import CORNER
from vrpopt.studies import Method, Study, read_runs
from vrpopt.studies.store import Store

# Written by the first release. It must open, and resume, in every later one.
VERSION_1 = Path(__file__).parent / "samples" / "store-v1.jsonl"
CRATE = vrpopt.Instance.from_arrays(
    coordinates=[(0, 0), (3, 4)],
    items=[[], [vrpopt.Item(2, 1, 1)]],
    vehicle_types=[{"capacity": 1, "hold": vrpopt.Hold(2, 1, 1)}],
    name="crate",
)
STUDY = Study([CORNER, CRATE], [Method("cpsat", start="none")], time_limit=math.inf, reference=None)


@pytest.fixture
def store(tmp_path):
    return Path(shutil.copy(VERSION_1, tmp_path))


def test_version_1_opens():
    corner, crate = read_runs(VERSION_1)
    assert (corner.status, corner.objective, corner.time_limit) == ("optimal", 14, math.inf)
    assert (corner.options, corner.seed, corner.versions["vrpopt"]) == (
        {"start": "none"},
        0,
        "0.1.0",
    )
    assert corner.history[-1].lower_bound == 14
    assert vrpopt.check(CRATE, crate.solution).cost == 10
    assert crate.solution.routes[0].placements[0].length == 2


def test_version_1_resumes_with_nothing_to_do(store):
    assert list(STUDY.run(store).runs) == read_runs(VERSION_1)
    assert store.read_bytes() == VERSION_1.read_bytes()


def test_a_store_cut_off_anywhere_loses_only_that_run(store, caplog):
    data, runs = VERSION_1.read_bytes(), read_runs(VERSION_1)
    first = data.index(b"\n")
    new = replace(runs[0], key="new")
    for end in (0, 5, first - 1, first, first + 1, first + 40, len(data) - 2, len(data) - 1):
        store.write_bytes(data[:end])
        Store(store).add(new)
        whole = (end >= first) + (end >= len(data) - 1)
        caplog.clear()
        assert read_runs(store) == [*runs[:whole], new]
        assert not caplog.text


def test_a_damaged_line_is_reported(store, caplog):
    store.write_bytes(store.read_bytes().replace(b'"history"', b"\0\0\0", 1))
    assert [run.instance for run in read_runs(store)] == ["crate"]
    assert "line 1: this run is cut off or damaged" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("my notes", "not the store of a study"),
        ('{"format": "vrpopt-result"}', "not the store of a study"),
        ('{"format": "vrpopt-study-run", "version": 2}', "version 2.*Upgrade"),
    ],
)
def test_another_file_is_refused_and_left_alone(store, text, cause):
    store.write_text(text)
    with pytest.raises(vrpopt.InputError, match=cause):
        STUDY.run(store)
    assert store.read_text() == text
