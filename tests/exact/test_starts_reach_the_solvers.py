"""The solvers drop a start that they dislike without an error, so these tests read their logs."""

import logging
import re

import pytest

import vrpopt

VARIANTS = ["cvrp", "vrptw", "vrpsdp", "sdvrp", "lcvrp"]


def solve_from_a_poor_start(variant, method, caplog):
    instance = vrpopt.generate(variant, customers=6, seed=1)
    # The best plan on shuffled distances is feasible here, as the durations are kept.
    shuffled = instance.distances[::-1, ::-1]
    other = instance.replace(distances=shuffled, durations=instance.durations, rounding="none")
    start = vrpopt.check(instance, vrpopt.solve(other, method="ga").solution)
    with caplog.at_level(logging.DEBUG, logger="vrpopt"):
        result = vrpopt.solve(instance, method=method, start=start.solution, workers=1)
    assert result.start.outcome == "improved"
    return start


@pytest.mark.parametrize("variant", VARIANTS)
def test_highs_accepts_the_start(variant, caplog):
    start = solve_from_a_poor_start(variant, "milp", caplog)
    _, search = re.split(
        r"Assessing feasibility of MIP solution .*: feasible", caplog.text, maxsplit=1
    )
    first_incumbent = re.search(r"0\.00%\s+\S+\s+(\S+)", search)[1]
    assert float(first_incumbent) == pytest.approx(start.cost)


@pytest.mark.parametrize("variant", VARIANTS)
def test_cpsat_gets_a_complete_hint(variant, caplog):
    solve_from_a_poor_start(variant, "cpsat", caplog)
    assert "The solution hint is complete and is feasible" in caplog.text
