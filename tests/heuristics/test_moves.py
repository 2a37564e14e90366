"""Constant-time prices against the checker's. Kernels run here as the Python that they are."""

import math

import numpy as np
import pytest

from tests.tiny import tiny_instance
from vrpopt import check
from vrpopt.heuristics import moves, neighbourhood
from vrpopt.heuristics.driver import as_tours, fleet_is_usable
from vrpopt.heuristics.insertion import insert, insertion_cost
from vrpopt.heuristics.plans import store
from vrpopt.heuristics.pricing import penalised
from vrpopt.heuristics.routes import clear, remove_customer, total_cost
from vrpopt.heuristics.setup import build_state
from vrpopt.heuristics.state import CHEAPEST, CURRENT, NONE
from vrpopt.heuristics.swap_star import swap_star
from vrpopt.problem.arrays import to_solution
from vrpopt.records import as_array

CUSTOMERS = 7
INSTANCES = [tiny_instance(seed, split="never", customers=CUSTOMERS) for seed in range(16)]


@pytest.fixture(params=filter(fleet_is_usable, INSTANCES), ids=lambda instance: instance.name)
def instance(request):
    return request.param


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def state(instance, rng):
    """A random plan of up to three routes."""
    state = build_state(instance, 0)
    clear(state)
    for site in range(1, CUSTOMERS + 1):
        route, customer = state.routes[rng.integers(min(3, len(state.routes)))], state.sites[site]
        insert(state, site, route.start, CHEAPEST, customer.delivery, customer.pickup)
    return state


def linked_visits(state):
    """Every visit that another can follow, the starts of the first routes included."""
    customers = [index for index in range(CUSTOMERS) if state.visits[index].route != NONE]
    return customers + [route.start for route in state.routes[:4]]


def assert_agrees_with_checker(instance, state):
    store(state, CURRENT)
    score = state.scores[CURRENT]
    tours = as_tours(as_array(state.plans)[CURRENT, : score.length], with_amounts=False)
    report = check(instance, to_solution(instance, tours))
    assert score.feasible == report.feasible
    assert not [v for v in report.violations if "missing" in v or "the fleet has" in v]
    assert penalised(state, score) == pytest.approx(total_cost(state))
    # A late route has no true duration.
    if not score.time:
        assert score.cost == pytest.approx(report.cost)


def scan(state, u, v, limit=math.inf):
    state.choice.found, state.choice.delta = False, limit
    neighbourhood.scan_pair(state, u, v)
    return state.choice.delta


def test_a_move_changes_the_cost_by_its_price(instance, state, rng, monkeypatch):
    consider = neighbourhood._consider
    # Hiding most moves lets the poor ones be chosen too.
    monkeypatch.setattr(
        neighbourhood, "_consider", lambda *move: consider(*move) if rng.random() < 0.3 else None
    )
    for _ in range(20):
        u, v = rng.integers(CUSTOMERS), rng.choice(linked_visits(state))
        if u != v and scan(state, u, v) < math.inf:
            expected = total_cost(state) + state.choice.delta
            moves.make_choice(state)
            assert total_cost(state) == pytest.approx(expected)
            assert_agrees_with_checker(instance, state)


def test_the_quick_bounds_hide_no_move(state, rng, monkeypatch):
    offered = []
    consider = neighbourhood._consider
    monkeypatch.setattr(neighbourhood, "_consider", lambda *move: offered.append(move))
    for _ in range(6):
        u, v = rng.integers(CUSTOMERS), rng.choice(linked_visits(state))
        if u != v:
            scan(state, u, v)
    for move in offered:
        state.choice.delta = math.inf
        consider(*move)
        if (delta := state.choice.delta) < math.inf:
            state.choice.found, state.choice.delta = False, delta + 1e-6
            consider(*move)
            assert state.choice.found


def test_an_insertion_changes_the_cost_by_its_price(instance, state, rng):
    for site in range(1, CUSTOMERS + 1):
        remove_customer(state, site)
        customer, after = state.sites[site], rng.choice(linked_visits(state))
        price = insertion_cost(state, customer.first_visit, after, CHEAPEST, math.inf)
        expected = total_cost(state) + price
        insert(state, site, after, CHEAPEST, customer.delivery, customer.pickup)
        assert total_cost(state) == pytest.approx(expected)
    assert_agrees_with_checker(instance, state)


def test_swap_star_lowers_the_cost_or_changes_nothing(instance, state):
    used = [index for index, route in enumerate(state.routes) if route.stops]
    while len(used) > 1:
        before = total_cost(state)
        if not swap_star(state, *used[:2]):
            assert total_cost(state) == pytest.approx(before)
            break
        assert total_cost(state) < before
    assert_agrees_with_checker(instance, state)
