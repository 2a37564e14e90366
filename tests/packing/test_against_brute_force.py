"""The packers against trying every position, for each rule."""

import numpy as np
import pytest

import vrpopt
from tests.brute_packing import loadable
from tests.tiny import tiny_hold, tiny_item
from vrpopt import Hold, Item, Loading
from vrpopt.packing.cpsat.packer import CpsatPacker
from vrpopt.packing.fast import FastPacker
from vrpopt.packing.learning.packer import LearningPacker

FLOOR = {"stability": "none", "fragility": False}
PLAIN = FLOOR | {"lifo": "none", "rotation": "none"}
RULES = {
    "2D unrestricted": (False, PLAIN),
    "2D sequential": (False, PLAIN | {"lifo": "standard"}),
    "2D unrestricted, rotating": (False, PLAIN | {"rotation": "upright"}),
    "2D sequential, rotating": (False, FLOOR | {"lifo": "standard", "rotation": "upright"}),
    "plain": (True, PLAIN),
    "upright": (True, PLAIN | {"rotation": "upright"}),
    "any rotation": (True, PLAIN | {"rotation": "any"}),
    "fragility": (True, PLAIN | {"fragility": True}),
    "standard": (True, PLAIN | {"lifo": "standard"}),
    "strict": (True, PLAIN | {"lifo": "strict"}),
    "contact": (True, PLAIN | {"lifo": "contact"}),
    "area": (True, PLAIN | {"stability": "area", "lifo": "standard"}),
    "gravity": (True, PLAIN | {"stability": "gravity", "lifo": "standard"}),
    "Gendreau": (
        True,
        {"lifo": "standard", "rotation": "upright", "stability": "area", "fragility": True},
    ),
    "Gilmanova": (
        True,
        {"lifo": "contact", "rotation": "none", "stability": "gravity", "fragility": True},
    ),
}


def nearly_full_load(seed, boxes):
    """Up to five items that take most of the hold, in up to three stops."""
    rng = np.random.default_rng(seed)
    hold, stops = tiny_hold(rng, boxes), ([], [], [])
    room = hold.length * hold.width * (hold.height or 1)
    items = sorted((tiny_item(rng, boxes) for _ in range(12)), key=lambda i: -i.length * i.width)
    for item in items[rng.integers(3) :]:
        volume = item.length * item.width * (item.height or 1)
        if 1 < volume <= room and sum(map(len, stops)) < 5:
            stops[rng.integers(3)].append(item)
            room -= volume
    return tuple(tuple(stop) for stop in stops if stop), hold


@pytest.fixture
def without_the_fast_packer(monkeypatch):
    monkeypatch.setattr(FastPacker, "pack", lambda *_: None)


def assert_agrees(name, seeds):
    boxes, fields = RULES[name]
    rules, answers = Loading(**fields), set()
    for seed in seeds:
        stops, hold = nearly_full_load(seed, boxes)
        expected = "fits" if loadable(stops, hold, rules) else "cannot-fit"
        assert vrpopt.pack(stops, hold, rules).status == expected, (seed, stops, hold)
        answers.add(expected)
    assert answers == {"fits", "cannot-fit"}


@pytest.mark.parametrize("name", RULES)
@pytest.mark.usefixtures("without_the_fast_packer")
def test_the_bounds_and_cp_sat(name, monkeypatch):
    monkeypatch.setattr(LearningPacker, "takes", lambda *_: False)
    assert_agrees(name, range(30))


@pytest.mark.parametrize("name", [name for name in RULES if "gravity" not in str(RULES[name])])
@pytest.mark.usefixtures("without_the_fast_packer")
def test_clause_learning_alone(name, monkeypatch):
    monkeypatch.setattr(CpsatPacker, "decide", lambda *_: ("unknown", ()))
    monkeypatch.setattr("vrpopt.packing.packer.overfull", lambda _: False)
    assert_agrees(name, range(30))


@pytest.mark.parametrize("name", ["area", "gravity", "Gendreau", "Gilmanova"])
def test_a_load_stays_valid_as_it_is_unloaded(name):
    """The packer's refuted tails rest on this."""
    rules = Loading(**RULES[name][1])
    cases = [nearly_full_load(seed, boxes=True) for seed in range(30)]
    loaded = [(stops, hold) for stops, hold in cases if stops[1:] and loadable(stops, hold, rules)]
    assert loaded
    assert all(loadable(stops[1:], hold, rules) for stops, hold in loaded)


@pytest.mark.slow
@pytest.mark.parametrize("name", RULES)
def test_all_packers_together(name):
    assert_agrees(name, range(30, 130))


def test_two_large_squares_cannot_share_a_floor():
    answer = vrpopt.pack([Item(6, 6), Item(6, 6)], Hold(10, 10))
    assert (answer.status, answer.fits, answer.placements) == ("cannot-fit", False, None)


def test_an_item_that_is_too_large_is_named():
    answer = vrpopt.pack([[Item(1, 1)], [Item(11, 2)]], Hold(10, 10))
    assert answer.status == "cannot-fit"
    assert "11 x 2" in answer.message


@pytest.mark.usefixtures("without_the_fast_packer")
def test_a_pinwheel_fits_only_without_an_unloading_order():
    """Four 3 x 2 rectangles round a unit square fill a 5 x 5 floor in one way, up to mirroring."""
    blades = [Item(3, 2), Item(2, 3), Item(3, 2), Item(2, 3)]
    stops = [[Item(1, 1)], blades]
    assert vrpopt.pack(stops, Hold(5, 5), Loading(lifo="none")).fits
    assert vrpopt.pack(stops, Hold(5, 5), Loading(lifo="standard")).status == "cannot-fit"


@pytest.mark.usefixtures("without_the_fast_packer")
def test_no_time_means_unknown_not_a_proof():
    assert vrpopt.pack([Item(2, 2), Item(2, 2)], Hold(4, 2), time_limit=0).status == "unknown"


def test_nothing_always_fits():
    assert vrpopt.pack([], Hold(1, 1)).placements == ()
