"""Every exact method against trying every plan, on tiny instances with every mix of features."""

import pytest

import vrpopt
from tests.brute_force import tiny_case
from tests.exact.proofs import assert_proves, poor_start, seeds
from vrpopt.exact.methods import EXACT_METHODS


def case_for(method, seed):
    """partition does not cover split delivery."""
    return tiny_case(seed, "never") if method == "partition" else tiny_case(seed)


@pytest.mark.parametrize("method", EXACT_METHODS)
@pytest.mark.parametrize("seed", seeds(100, 500))
def test_a_cold_solve_finds_the_optimum(seed, method):
    instance, optimum = case_for(method, seed)
    assert_proves(vrpopt.solve(instance, method=method, start="none", workers=1), instance, optimum)


@pytest.mark.parametrize("method", ["auto", *EXACT_METHODS])
@pytest.mark.parametrize("seed", seeds(40, 200))
def test_a_warm_solve_finds_the_optimum(seed, method):
    instance, optimum = case_for(method, 1000 + seed)
    assert_proves(vrpopt.solve(instance, method=method), instance, optimum)


@pytest.mark.parametrize("method", EXACT_METHODS)
@pytest.mark.parametrize("seed", seeds(40, 200))
def test_a_poor_start_rules_out_no_better_plan(seed, method):
    instance, optimum = tiny_case(2000 + seed, "never")
    result = vrpopt.solve(instance, method=method, start=poor_start(instance, seed), workers=1)
    assert_proves(result, instance, optimum)


@pytest.mark.parametrize("seed", seeds(15, 150))
def test_the_relaxation_before_partition_rules_out_no_better_plan(seed, monkeypatch):
    monkeypatch.setattr("vrpopt.exact.partition.method._relaxation_seconds", lambda *_: 10.0)
    instance, optimum = tiny_case(5000 + seed, "never")
    result = vrpopt.solve(instance, method="partition", start=poor_start(instance, seed), workers=1)
    assert_proves(result, instance, optimum)


@pytest.mark.parametrize("build", [vrpopt.models.build_milp, vrpopt.models.build_cpsat])
@pytest.mark.parametrize("seed", seeds(40, 200))
def test_the_public_model_finds_the_optimum(seed, build):
    instance, optimum = tiny_case(3000 + seed)
    result = build(instance).solve(workers=1)
    assert_proves(result, instance, optimum)
    assert result.start.outcome != "rejected"
