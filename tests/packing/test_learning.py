"""Clause learning against CP-SAT, on loads that are too large for brute force."""

import math

import numpy as np
import pytest

from vrpopt import Hold, Instance, Item, Loading, VehicleType
from vrpopt.packing.cargo import Stowage
from vrpopt.packing.cpsat.packer import CpsatPacker
from vrpopt.packing.learning import state
from vrpopt.packing.learning.packer import LearningPacker
from vrpopt.problem.loading_rules import loading_violations


def random_load(seed, scale=1):
    """Five to nine items of up to two thirds of each side, under any rules but gravity."""
    rng = np.random.default_rng(seed)
    sides = rng.integers(6, 25, size=2 if seed % 4 == 0 else 3)
    stops, items = [[] for _ in range(rng.integers(1, 6))], []
    while (
        len(items) < 9
        and sum(map(math.prod, items)) < (0.7 if seed % 4 == 0 else 0.5) * sides.prod()
    ):
        fresh = rng.integers(sides // 4, 2 * sides // 3 + 1)
        items.append(items[-1] if items and rng.random() < 0.2 else fresh)
        fragile = len(sides) == 3 and rng.random() < 0.25
        stops[rng.integers(len(stops))].append(Item(*scale * items[-1], fragile=bool(fragile)))
    rules = Loading(
        lifo=str(rng.choice(["none", "standard", "strict", "contact"])),
        rotation=str(rng.choice(["none", "upright", "upright", "any"])),
        stability=str(rng.choice(["none", "area", "area"])),
        support=rng.choice([0.5, 0.75, 1.0]),
    )
    stowage = Stowage(
        Instance.from_arrays(
            coordinates=[(0, 0)] * (len(stops) + 1),
            items=[[], *stops],
            vehicle_types=[VehicleType(capacity=1, hold=Hold(*scale * sides))],
            loading=rules,
        )
    )
    return stowage, stowage.unloading(range(1, len(stops) + 1))


def checked_status(packer, stowage, order):
    status, spots = packer.decide(stowage.cargo(0, order), math.inf)
    if status == "fits":
        instance = stowage.instance
        stops = [(instance.ids[node], stowage.items[node]) for node in order]
        hold, placements = instance.vehicle_types[0].hold, stowage.placements(order, spots)
        assert not list(loading_violations(stops, placements, hold, instance.loading))
    return status


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 500), marks=pytest.mark.slow)])
def test_it_agrees_with_cp_sat(seeds):
    learning, cpsat, answers = LearningPacker(bool), CpsatPacker(0, bool), set()
    for seed in seeds:
        stowage, order = random_load(seed)
        expected = cpsat.decide(stowage.cargo(0, order), 2)[0]
        if expected != "unknown":
            assert checked_status(learning, stowage, order) == expected, seed
            answers.add(expected)
    assert answers == {"fits", "cannot-fit"}


def test_a_finer_unit_changes_no_answer_without_stability():
    learning = LearningPacker(bool)
    for seed in range(0, 120, 4):
        coarse, fine = (checked_status(learning, *random_load(seed, scale)) for scale in (1, 1000))
        assert coarse == fine != "unknown"


@pytest.mark.parametrize("room", ["_EVENTS", "_NOGOODS"])
def test_running_out_of_room_proves_nothing(room, monkeypatch):
    roomy = LearningPacker(bool)
    monkeypatch.setattr(state, room, 40 if room == "_EVENTS" else 60)
    cramped, unknown = LearningPacker(bool), 0
    for seed in range(0, 120, 4):
        status = checked_status(cramped, *random_load(seed))
        assert status in ("unknown", checked_status(roomy, *random_load(seed)))
        unknown += status == "unknown"
    assert unknown
