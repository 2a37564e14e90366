"""What the tests against brute force share."""

import pytest

import vrpopt


def assert_proves(result, instance, optimum):
    if optimum is None:
        assert (result.status, result.solution, result.lower_bound) == ("infeasible", None, None)
        return
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum.cost, rel=1e-6)
    assert vrpopt.check(instance, result.solution).feasible
    if instance.objective == "vehicles-first":
        assert result.vehicles == result.vehicles_lower_bound == optimum.vehicles
    else:
        bounds = [moment.lower_bound for moment in result.history if moment.lower_bound]
        assert max(bounds, default=0) <= optimum.cost * (1 + 1e-6)


def poor_start(instance, seed):
    """The best plan for scrambled costs is feasible, and seldom any good."""
    free = [
        vars(kind) | {"distance_cost": 0, "time_cost": 0, "fixed_cost": (seed + at) % 3}
        for at, kind in enumerate(instance.vehicle_types)
    ]
    scrambled = instance.replace(vehicle_types=free, objective="cost")
    return vrpopt.solve(scrambled, method="cpsat", start="none", workers=1).solution or "none"


def seeds(quick, thorough):
    return [
        *range(quick),
        *(pytest.param(s, marks=pytest.mark.slow) for s in range(quick, thorough)),
    ]
