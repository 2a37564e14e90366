import json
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


def sorted_keys(text):
    runs = map(json.loads, text.splitlines())
    return "".join(json.dumps(run, sort_keys=True, separators=",:") + "\n" for run in runs)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: "\n" + text.replace("\n", " \n\n"),
        lambda text: "Runs of March\n" + text,
        str.rstrip,
        sorted_keys,
    ],
)
def test_a_store_that_was_saved_again_opens_and_grows(store, resave, encoding):
    runs = read_runs(VERSION_1)
    store.write_bytes(resave(VERSION_1.read_text()).encode(encoding))
    assert read_runs(store) == runs
    Store(store).add(new := replace(runs[0], key="new"))
    assert read_runs(store) == [*runs, new]


@pytest.mark.parametrize("junk", [math.nan, math.inf, -1, "x", [[]]], ids=str)
@pytest.mark.parametrize(
    "key", ["objective", "lower_bound", "seconds", "seed", "status", "history"]
)
def test_an_impossible_value_is_damage(store, caplog, key, junk):
    first, second = store.read_text().splitlines()
    store.write_text(f"{json.dumps(json.loads(first) | {key: junk})}\n{second}\n")
    assert [run.instance for run in read_runs(store)] == ["crate"]
    assert "line 1: this run is cut off or damaged" in caplog.text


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
