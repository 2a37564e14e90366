"""Dicts of the vrplib package, and written files as vrplib and PyVRP read them."""

from dataclasses import replace

import numpy as np
import pytest
import vrplib

import vrpopt
from tests.adapters.plans import plain_instance, random_plans, with_kinds
from tests.formats.files import SAMPLES
from vrpopt import InputError, Instance
from vrpopt.adapters import from_pyvrp, from_vrplib
from vrpopt.formats.vrplib import writer
from vrpopt.problem.arrays import fleet_arrays, node_arrays

pyvrp = pytest.importorskip("pyvrp")

TRIANGLE = {"capacity": 10, "node_coord": [(0, 0), (1, 1), (3, 0)], "demand": [0, 5, 6]}


@pytest.fixture
def written(tmp_path):
    def write(instance):
        vrpopt.write(instance, tmp_path / "out.vrp")
        return tmp_path / "out.vrp"

    return write


def writable_instance(seed):
    """A tiny instance, with every feature that the format has."""
    instance = plain_instance(seed)
    timed = any(customer.time_window for customer in instance.customers)
    depot, *customers = (
        replace(place, id=node, time_window=(place.time_window or (0, 150)) if timed else None)
        for node, place in enumerate([instance.depot, *instance.customers])
    )
    kinds = [
        replace(
            kind,
            capacity=kind.capacity + 20 * at,
            count=(kind.count or 3) if len(instance.vehicle_types) > 1 else kind.count,
            distance_cost=round(kind.distance_cost),
            max_distance=(kind.max_distance or 60) if seed % 3 == 0 else None,
            max_duration=(kind.max_duration or 80) if seed % 4 == 0 else None,
            time_cost=0,
            max_stops=None,
        )
        for at, kind in enumerate(instance.vehicle_types)
    ]
    return instance.replace(depot=depot, customers=customers, vehicle_types=kinds, durations=None)


def assert_same_numbers(copy, instance, within=0):
    def numbers(problem):
        fleet = fleet_arrays(problem)
        counts = np.minimum(fleet.available, len(problem.customers))
        return [problem.distances, problem.durations, *node_arrays(problem), counts, *fleet[1:]]

    for found, expected in zip(numbers(copy), numbers(instance), strict=True):
        np.testing.assert_allclose(found, expected, rtol=0, atol=within)


@pytest.mark.parametrize("seed", range(60))
def test_vrplib_and_pyvrp_read_back_the_instance(written, seed):
    instance = writable_instance(seed)
    path = written(instance)
    theirs = vrplib.read_instance(path)
    euclidean = theirs["edge_weight_type"] == "EUC_2D"  # vrplib leaves the rounding to its caller
    matrix = np.round(theirs["edge_weight"]) if euclidean else theirs["edge_weight"]
    assert np.array_equal(matrix, instance.distances)
    assert_same_numbers(from_vrplib(theirs), instance)
    assert_same_numbers(vrpopt.read(path), instance)

    rounding, scale = ("round", 1) if euclidean else ("exact", 1000)
    copy = from_pyvrp(pyvrp.read(path, rounding), scale=scale)
    assert_same_numbers(copy, instance, within=0.00051)
    kinds = dict(zip(instance.vehicle_types, copy.vehicle_types, strict=True))
    names = {ours.id: theirs.id for ours, theirs in kinds.items()}
    for plan in random_plans(instance, 2):
        same = [replace(route, vehicle_type=names[route.vehicle_type]) for route in plan]
        cost = vrpopt.check(instance, plan).cost
        assert vrpopt.check(copy, same).cost == pytest.approx(cost, abs=0.02)


@pytest.mark.parametrize(
    ("point", "fields", "weights"),
    [
        ((2, 2), {"rounding": "nearest"}, "EUC_2D"),
        ((2.1, 2), {"rounding": "nearest"}, "EUC_2D"),
        ((2, 2), {"rounding": "floor"}, "FLOOR_2D"),
        ((2.5, 0), {"rounding": "nearest"}, "EXPLICIT"),
        ((2, 2), {"rounding": "nearest", "deliveries": [0, 0.6]}, "EXPLICIT"),
        ((0.6, 0.8), {"rounding": "floor"}, "EXPLICIT"),
        ((2, 2), {"rounding": "nearest", "geographic": True}, "EXPLICIT"),
        ((2, 2), {}, "EXPLICIT"),
    ],
)
def test_a_matrix_is_written_where_others_would_compute_another(written, point, fields, weights):
    instance = Instance.from_arrays(coordinates=[(0, 0), point], capacity=1, **fields)
    assert vrplib.read_instance(written(instance))["edge_weight_type"] == weights


def test_a_large_instance_keeps_its_coordinates(written, monkeypatch):
    monkeypatch.setattr(writer, "_MOST_FOR_MATRIX", 1)
    instance = from_vrplib(TRIANGLE)
    theirs = vrplib.read_instance(written(instance))
    assert "not multiplied by 1000" in theirs["comment"]
    assert_same_numbers(from_vrplib(theirs), instance)


def test_any_name_and_any_depot_can_be_read(written):
    instance = Instance.from_arrays(
        coordinates=[(0, 0), (1, 0), (3, 0)], ids=[2, 1, 3], capacity=1, name="GEOFF: A_SECTION"
    )
    path = written(instance)
    assert "depot, originally 2" in vrplib.read_instance(path)["comment"]
    assert_same_numbers(from_pyvrp(pyvrp.read(path, "round")), instance)


def test_vrplib_keeps_split_delivery_and_fractional_rates(written):
    instance = with_kinds(from_vrplib(TRIANGLE).replace(split="any"), distance_cost=1.5)
    theirs = vrplib.read_instance(written(instance))
    assert_same_numbers(from_vrplib(theirs), instance)
    assert (from_vrplib(theirs).split, "PyVRP" in theirs["comment"]) == ("any", True)


def test_euc_2d_is_rounded_as_in_the_file_unless_asked_otherwise():
    theirs = vrplib.read_instance(SAMPLES / "corner.vrp")
    instance = from_vrplib(theirs)
    assert_same_numbers(instance, vrpopt.read(SAMPLES / "corner.vrp"))
    assert (instance.ids, instance.rounding) == ((0, 1, 2, 3), "nearest")
    assert "edge_weight is unrounded" in instance.notes[0]
    assert np.allclose(from_vrplib(theirs, rounding="none").distances, theirs["edge_weight"])
    doubled = theirs | {"edge_weight": 2 * theirs["edge_weight"]}
    assert np.array_equal(from_vrplib(doubled).distances, doubled["edge_weight"])


def test_a_matrix_alone_counts_from_zero():
    tour = from_vrplib({"type": "ATSP", "edge_weight": [[0, 1, 9], [9, 0, 2], [3, 9, 0]]})
    assert vrpopt.check(tour, [[1, 2]]).cost == 6


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"prize": [0, 1, 1]}, '"prize": PRIZE_SECTION is not supported'),
        ({"vehicles_max_reloads": 2}, '"vehicles_max_reloads": .* not supported'),
        ({"depot": [0, 1]}, "several depots"),
        ({"type": "VRPB"}, "VRPB is not supported"),
        ({"demand": [0, 5]}, '"demand": expected 3 rows'),
        ({"demand": [0, -5, 1]}, '"demand": customer 1: delivery must not be negative'),
        ({"demand": None}, '"demand": expected a number'),
        ({"node_coord": [(0, 0), (1,), (3, 0)]}, '"node_coord": expected rows'),
    ],
)
def test_errors_name_the_key(change, words):
    with pytest.raises(InputError, match=words):
        from_vrplib(TRIANGLE | change)


@pytest.mark.parametrize(
    ("name", "form", "rounding"),
    [
        ("cvrp/X/X-n101-k25.vrp", "vrplib", None),
        ("vrpsdp/dethloff/CON8-1.vrpspd", "vrplib", None),
        ("vrpsdp/salhi_nagy/CMT7X.vrpspd", "vrplib", None),
        ("solomon/R108.txt", "solomon", "tenth"),
    ],
)
def test_a_public_file_gives_the_same_instance_either_way(benchmarks, name, form, rounding):
    theirs = vrplib.read_instance(benchmarks / name, form)
    assert_same_numbers(from_vrplib(theirs, rounding=rounding), vrpopt.read(benchmarks / name))
