"""The reasons for having no plan, and the remedies, against arithmetic and brute force."""

import re
from dataclasses import replace

import numpy as np
import pytest

import vrpopt
from tests.brute_force import brute_force
from tests.exact.proofs import seeds
from tests.tiny import tiny_instance, tiny_loaded_instance
from vrpopt import Hold, Instance, Item, Loading, SolverError
from vrpopt.exact.diagnosis import diagnose
from vrpopt.exact.easings import easings
from vrpopt.exact.remedies import suggest_remedies
from vrpopt.problem.run import Run
from vrpopt.supervision import load_heuristic


@pytest.fixture(autouse=True)
def _unhurried(monkeypatch):
    monkeypatch.setattr("vrpopt.exact.remedies._MOST_SECONDS", np.inf)


def star(size, *kinds, **fields):
    """Every leg is 10 long. Each kind holds the fields of a vehicle type."""
    types = [{"capacity": 10} | kind for kind in kinds]
    options = {"distances": np.full((size + 1, size + 1), 10), "vehicle_types": types}
    return Instance.from_arrays(**options | fields)


def reason(instance):
    run = Run(instance)
    diagnose(run)
    return run.message if run.infeasible else None


def tight_instance(seed):
    """A tiny instance whose fleet and limits are cut until a plan is in doubt."""
    rng = np.random.default_rng([seed, 2])
    instance = tiny_loaded_instance(seed // 6) if seed % 6 == 0 else tiny_instance(seed)

    def sometimes(value):
        return value if rng.random() < 0.3 else None

    kinds = [
        replace(
            kind,
            count=int(rng.integers(1, 3)),
            max_distance=kind.max_distance or sometimes(int(rng.integers(30, 50))),
            max_duration=kind.max_duration or sometimes(int(rng.integers(35, 60))),
        )
        for kind in instance.vehicle_types
    ]
    return instance.replace(vehicle_types=kinds)


def with_more(instance, extra):
    kinds = [replace(kind, count=kind.count + extra) for kind in instance.vehicle_types]
    most = instance.fleet_size + extra
    return instance.replace(vehicle_types=kinds, max_vehicles=most, exact_fleet=False)


SQUARES = [[], *[[Item(6, 6)]] * 3]
VAN, TRUCK = {"id": "van", "capacity": 5}, {"id": "truck", "count": 1}


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (
            star(5, {"count": 4}, deliveries=[0, *[9] * 5]),
            "at least 5 vehicles, as the deliveries total 45 and there is room for 40 in 4 "
            "vehicles, but the fleet has 4",
        ),
        (star(3, {"count": 1}, pickups=[0, 4, 4, 4]), "at least 2 .* pickups total 12"),
        (star(1, {"count": 2}, deliveries=[0, 35], split="any"), "at least 4 vehicles"),
        (star(5, {"count": 2}, deliveries=[0, *[4] * 5]), "at least 3 .* do not pack"),
        (star(5, {"count": 2, "max_stops": 2}), "at least 3 .* max_stops leaves room for 4"),
        (
            star(3, {"count": 1, "hold": Hold(10, 10)}, items=SQUARES),
            "at least 3 .* no two of customers 1, 2 and 3 can share a route, given their items",
        ),
        (
            star(3, {"count": 1, "hold": Hold(2, 2, 2)}, items=[[], *[[Item(1, 1, 1)] * 3] * 3]),
            "at least 2 .* volumes total 9 and there is room for 8",
        ),
        (
            star(4, {"count": 2}, time_windows=[(0, 99), (10, 15), (0, 99), (10, 15), (12, 12)]),
            "at least 3 .* customers 1, 3 and 4 can share a route, given their time windows",
        ),
        (
            star(3, {"count": 2}).replace(
                customers=[
                    {"id": 1, "time_window": (10, 15), "delivery": 3},
                    {"id": 2, "time_window": (10, 15), "delivery": 3},
                    {"id": 3, "delivery": 8},
                ]
            ),
            "at least 3 .* given the capacity and their time windows",
        ),
        (
            star(5, {"count": 2, "max_distance": 30}),
            "at least 3 .* 2 routes would have a distance of 70 or more in all, where 60 is",
        ),
        (
            star(5, {"count": 2, "max_duration": 40}, service_times=[0, *[5] * 5]),
            "at least 3 .* duration of 95 or more in all, where 80 is",
        ),
        (
            star(2, {"count": 1, "max_duration": 50}, time_windows=[(0, 999), (0, 20), (90, 99)]),
            "at least 2 .* customers 1 and 2 can share a route, given .*max_duration",
        ),
        (
            star(4, VAN | {"count": 2}, TRUCK, deliveries=[0, 9, 9, 9, 5]),
            "at least 2 more vehicles, as the deliveries total 32 and there is room for 20",
        ),
        (
            star(3, VAN, TRUCK, deliveries=[0, 6, 1, 6]),
            'Only type "truck" can serve customers 1 and 3, and the fleet has 1 .* at least 2',
        ),
        (star(3, VAN, TRUCK, deliveries=[0, 5, 5, 5], vehicles=1), "but max_vehicles is 1"),
        (
            star(2, VAN, TRUCK, deliveries=[0, 6, 6]),
            'at least 2 .* has 1 of any use. No vehicle of type "van" can serve',
        ),
        (
            star(2, VAN | {"count": 1}, TRUCK | {"capacity": 12}, deliveries=[0, 6, 6]).replace(
                exact_fleet=True
            ),
            'exact, so 2 vehicles must drive, but only 1 can. No vehicle of type "van"',
        ),
        (star(2, {"count": 3}, exact_fleet=True), "exact, so 3 .* 2 customers can fill only 2"),
        (star(2, {}, min_stops=3), "needs 3 stops, but the instance has 2 customers"),
        (star(4, {"max_stops": 2}, min_stops=3), "needs 3 stops, but max_stops allows 2"),
        (star(5, {"max_stops": 3}, min_stops=3), "at least 2 .* fill only 1 with at least 3 stops"),
        (
            star(4, {}, deliveries=[0, 2, 9, 2, 2], min_stops=2),
            "customer 2 and any 1 other total 11 or more",
        ),
        (
            star(4, {}, time_windows=[(0, 99), (20, 20), *[(15, 25)] * 3], min_stops=2),
            "customer 1 can share one with 0 others, given their time windows",
        ),
        (
            star(1, {}, time_windows=[(480, 999), (0, 485)], clock=True),
            "closes at 08:05, but no vehicle can arrive before 08:10",
        ),
    ],
)
def test_the_limit_to_blame_is_named(instance, words):
    assert re.search(words, reason(instance))


def test_a_short_cut_through_a_third_customer_joins_two():
    far = np.full((4, 4), 50)
    far[0, :] = far[:, 0] = far[1, 2] = far[2, 3] = 1
    windows = [(0, 99), (1, 1), (0, 99), (3, 3)]
    instance = star(3, {"count": 1, "max_distance": 4}, distances=far, time_windows=windows)
    assert vrpopt.check(instance, [[1, 2, 3]]).feasible
    assert reason(instance) is None


def test_a_third_customers_box_may_be_the_support():
    plank, post = Item(2, 1, 1, fragile=True), Item(1, 1, 1)
    instance = star(3, {"count": 1, "hold": Hold(2, 1, 2)}, items=[[], [plank], [post], [post]])
    assert vrpopt.check(instance, [[1, 2, 3]]).feasible
    assert reason(instance) is None


@pytest.mark.parametrize("unit", [1 / 3, 0.1, 1e9 / 7])
def test_limits_that_are_just_met_are_met(unit):
    kind = {"count": 2, "capacity": 3 * unit, "max_distance": 4 * unit, "max_duration": 4 * unit}
    instance = star(6, kind, distances=np.full((7, 7), unit), deliveries=[0, *[unit] * 6])
    assert reason(instance) is None


@pytest.mark.parametrize("seed", seeds(120, 600))
def test_no_plan_has_fewer_vehicles_than_is_claimed(seed):
    instance = tight_instance(seed).replace(objective="vehicles-first")
    run = Run(instance)
    network, optimum = diagnose(run), brute_force(instance)
    if not run.infeasible:
        assert optimum is None or network.fewest_routes <= optimum.vehicles
        return
    assert optimum is None
    if more := re.search(r"needs at least (\d+) more", run.message):
        assert brute_force(with_more(instance, int(more[1]) - 1)) is None
    elif claim := re.search(r"needs at least (\d+) vehicle", run.message):
        fewer = int(claim[1]) - 1
        kinds = instance.vehicle_types
        kinds = [replace(kinds[0], count=None)] if len(kinds) == 1 else kinds
        smaller = instance.replace(vehicle_types=kinds, max_vehicles=fewer, exact_fleet=False)
        assert not fewer or brute_force(smaller) is None


def remedies_for(instance, search=None, **options):
    run = Run(instance, **options)
    run.prove_infeasible("No plan.")
    return suggest_remedies(run, search), run.message


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (
            star(5, {"count": 2}, deliveries=[0, *[4] * 5]),
            "There is a plan with 3 vehicles; or with a capacity of 12.",
        ),
        (
            star(3, VAN, TRUCK, deliveries=[0, 6, 1, 6]),
            'with 2 vehicles of type "truck"; or with a capacity of 6 for type "van".',
        ),
        (
            star(3, {"count": 1}, time_windows=[(0, 35), *[(0, 99)] * 3]),
            "with 2 vehicles; or with the depot closing 5 later.",
        ),
        (star(1, {}, time_windows=[(0, 99), (0, 7.5)]), "with customer 1 closing 2.5 later."),
        (star(1, {"max_distance": 19}), "with a max_distance of 20."),
        (star(1, {"max_duration": 20}, service_times=[0, 1 / 3]), "max_duration of 20.34."),
        (star(5, {"max_stops": 3}, min_stops=3), "max_stops of 5; or with a min_stops of 2."),
        (star(2, {"count": 3}, exact_fleet=True), r"with only \d vehicles? driving."),
        (
            star(1, {"hold": Hold(3, 5)}, items=[[], [Item(5, 3)]]),
            'with rotation "upright"; or with a hold of 5 x 5.',
        ),
        (
            star(
                1,
                {"hold": Hold(3, 1, 2)},
                items=[[], [Item(3, 1, 1, fragile=True), Item(2, 1, 1)]],
                loading=Loading(rotation="any"),
            ),
            "with stability .none.; or without fragility; or with a hold of 4 x 1 x 2.",
        ),
        (
            star(1, {"max_distance": 5}, deliveries=[0, 11]),
            "not enough to lift only max_distance or only capacity.",
        ),
    ],
)
def test_what_would_do_is_named(instance, words):
    assert re.search(f"{words}$", remedies_for(instance)[1])


@pytest.mark.parametrize("seed", seeds(30, 150))
def test_brute_force_confirms_each_remedy(seed):
    instance = tight_instance(seed)
    if brute_force(instance) is not None:
        instance = instance.replace(max_vehicles=0)
    remedies, message = remedies_for(instance)
    for change, plan in remedies:
        assert change.words in message
        assert vrpopt.check(change.instance, plan).feasible
        assert "hold" in change.words or brute_force(change.instance) is not None
    for easing in filter(lambda easing: easing.name and not remedies, easings(instance)):
        assert f"only {easing.name}" in message
        assert brute_force(easing.eased(instance, np.inf)) is None


def test_a_heuristic_goes_first_and_ends_with_its_first_plan():
    instance, plans = star(5, {"count": 2}, deliveries=[0, *[4] * 5]), []
    ga = load_heuristic("ga", instance, as_start=True)

    def search(trial, network, budget):
        ga(trial, network, replace(budget, until_stalled=False))
        plans.append(trial.best)

    assert "with 3 vehicles; or with a capacity of 12." in remedies_for(instance, search)[1]
    assert plans
    assert all(plans)


def test_no_time_and_ctrl_c_leave_the_message_alone():
    instance = star(1, {"max_distance": 19})
    assert remedies_for(instance, time_limit=0) == ([], "No plan.")
    run = Run(instance)
    run.infeasible = run.interrupted = True
    assert suggest_remedies(run, None) == []


def test_a_plan_for_the_instance_itself_exposes_a_false_proof():
    with pytest.raises(SolverError, match="contradicts"):
        remedies_for(star(1, {"max_distance": 20}))
