"""Solver tolerances are absolute, so very large and very small numbers get their own tests."""

import numpy as np
import pytest

import vrpopt
from tests.brute_force import brute_force
from tests.exact.proofs import assert_proves, seeds
from vrpopt import Instance, VehicleType
from vrpopt.exact.methods import EXACT_METHODS

exact_methods = pytest.mark.parametrize("method", EXACT_METHODS)


def random_instance(seed, factor=1.0, forbidden=None, **fields):
    rng = np.random.default_rng(seed)
    distances = factor * rng.uniform(1, 50, (8, 8))
    if forbidden:
        distances[1, 2] = distances[2, 1] = distances[3, 0] = forbidden
    fields.setdefault("vehicle_types", [VehicleType(capacity=10)])
    return Instance.from_arrays(
        distances=distances, deliveries=[0, *rng.integers(2, 6, 7)], **fields
    )


@exact_methods
@pytest.mark.parametrize("forbidden", [1e9, 1e12])
@pytest.mark.parametrize("seed", range(5))
def test_a_forbidden_arc_does_not_blur_the_other_costs(seed, forbidden, method):
    instance = random_instance(seed, forbidden=forbidden)
    result = vrpopt.solve(instance, method=method, start="none", workers=1)
    assert_proves(result, instance, brute_force(instance))


@exact_methods
@pytest.mark.parametrize("seed", range(4))
def test_nor_does_a_last_resort_vehicle(seed, method):
    kinds = [VehicleType("own", capacity=10), VehicleType("hired", capacity=12, fixed_cost=1e9)]
    instance = random_instance(seed, vehicle_types=kinds)
    result = vrpopt.solve(instance, method=method, start="none", workers=1)
    assert_proves(result, instance, brute_force(instance))


@pytest.mark.parametrize("start", ["ga", "none"])
@pytest.mark.parametrize("dear", [1e6, 1e12, 1e15])
@pytest.mark.parametrize("seed", seeds(3, 40))
def test_partition_where_the_optimum_may_need_a_forbidding_arc(seed, dear, start):
    rng = np.random.default_rng(seed)
    distances = np.where(rng.random((7, 7)) < 0.65, dear, rng.uniform(1, 50, (7, 7)))
    instance = Instance.from_arrays(
        distances=distances, deliveries=[0, *rng.integers(2, 6, 6)], capacity=10
    )
    result = vrpopt.solve(instance, method="partition", start=start, workers=1)
    assert_proves(result, instance, brute_force(instance))


@exact_methods
def test_a_forbidden_duration_beside_a_duration_limit(method):
    kinds = [VehicleType("any", capacity=10), VehicleType("brief", capacity=14, max_duration=70)]
    durations = random_instance(0, forbidden=1e15).distances
    windows = [(0, 1000)] * 8
    instance = random_instance(0, vehicle_types=kinds, durations=durations, time_windows=windows)
    result = vrpopt.solve(instance, method=method, start="none", workers=1)
    assert_proves(result, instance, brute_force(instance))


@pytest.mark.parametrize("how", ["cpsat", "milp", "appsi_highs"])
def test_the_public_models_at_a_tiny_scale(how):
    instance, alone = random_instance(1, factor=1e-9), [[node] for node in range(1, 8)]
    build = vrpopt.models.build_cpsat if how == "cpsat" else vrpopt.models.build_milp
    options = {"solver": how} if how == "appsi_highs" else {}
    result = build(instance).solve(start=alone, **options)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(brute_force(instance).cost, rel=1e-6, abs=0)


@exact_methods
def test_timestamps_as_times(method):
    now = 1.7e9
    instance = Instance.from_arrays(
        distances=np.full((3, 3), 100),
        time_windows=[(0, 2 * now), (now, now), (now + 1000, now + 1000)],
        vehicle_types=[VehicleType(capacity=1, count=1, distance_cost=0, time_cost=1)],
    )
    result = vrpopt.solve(instance, method=method, start="none")
    assert (result.status, result.objective) == ("optimal", 100 + 1000 + 100)
