"""The third stage (section III D): tabu search that never opens another route."""

import math
from typing import NamedTuple

import numpy as np

from vrpopt.heuristics.papers.orders import copy_order, invert, shift, swap
from vrpopt.jit import by_reference, entry, inlined, kernel
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.records import record

_RELOCATE, _EXCHANGE, _INVERT = range(3)
# A change in cost below this share of the dearest arc is float noise.
_NOISE = 1e-11


class Ledger:
    iteration: int
    cost: float
    best_cost: float
    # The best move of this iteration, between two positions.
    move: int
    one: int
    other: int
    change: float


class Walk(NamedTuple):
    """A plan is one array of all routes, with a zero before and after each."""

    arcs: Floats  # their costs; leaving the depot includes the vehicle's
    demand: Floats
    capacity: float
    tabu_length: int
    noise: float
    plan: Ints
    best: Ints
    route_at: Ints  # [position]; a zero belongs to the route that it begins
    loads: Floats
    free_from: Ints  # [node]: the iteration from which it may move again
    ledger: Ledger


def new_walk(
    arcs: Floats, demand: Floats, capacity: float, routes: list[list[int]], tabu_length: int
) -> Walk:
    plan = np.array([0, *(node for route in routes for node in (*route, 0))], dtype=np.int64)
    return Walk(
        arcs=arcs,
        demand=demand,
        capacity=capacity,
        tabu_length=tabu_length,
        noise=_NOISE * float(arcs.max()),
        plan=plan,
        best=plan.copy(),
        route_at=np.zeros_like(plan),
        loads=np.zeros(len(routes) + 1),
        free_from=np.zeros(len(demand), dtype=np.int64),
        ledger=record(Ledger, best_cost=math.inf),
    )


def best_routes(walk: Walk) -> list[list[int]]:
    routes = np.split(walk.best, np.flatnonzero(walk.best == 0))
    return [route[1:].tolist() for route in routes if len(route) > 1]


@entry
def advance(walk: Walk, first: int, end: int) -> None:
    walk = by_reference(walk)
    ledger = walk.ledger
    _measure(walk)
    for iteration in range(first, end):
        ledger.iteration, ledger.change = iteration, math.inf
        for at in range(len(walk.plan)):
            if walk.plan[at]:
                _weigh_relocations(walk, at)
                _weigh_exchanges(walk, at)
                _weigh_inversions(walk, at)
        if ledger.change < math.inf:
            _make_move(walk)
            _measure(walk)


@kernel
def _measure(walk: Walk) -> None:
    plan, ledger, route = walk.plan, walk.ledger, 0
    ledger.cost = walk.loads[0] = 0.0
    for at in range(1, len(plan)):
        if plan[at] == 0:
            route += 1
            walk.loads[route] = 0.0
        walk.route_at[at] = route
        walk.loads[route] += walk.demand[plan[at]]
        ledger.cost += walk.arcs[plan[at - 1], plan[at]]
    if ledger.cost < ledger.best_cost - walk.noise:
        ledger.best_cost = ledger.cost
        copy_order(plan, walk.best, len(plan))


@inlined
def _detour(walk: Walk, before: int, node: int, after: int) -> float:
    return float(walk.arcs[before, node] + walk.arcs[node, after] - walk.arcs[before, after])


@inlined
def _weigh(walk: Walk, move: int, one: int, other: int, change: float, within: bool) -> None:
    """Note a move if it is the best so far. A tabu move must beat the best plan."""
    ledger = walk.ledger
    # Small changes within a route would otherwise win at every local optimum, and lead nowhere.
    if change >= ledger.change or (within and change >= -walk.noise):
        return
    second = one if move == _RELOCATE else other
    tabu = max(walk.free_from[walk.plan[one]], walk.free_from[walk.plan[second]]) > ledger.iteration
    if not tabu or ledger.cost + change < ledger.best_cost - walk.noise:
        ledger.move, ledger.one, ledger.other, ledger.change = move, one, other, change


@kernel
def _weigh_relocations(walk: Walk, at: int) -> None:
    plan, node = walk.plan, walk.plan[at]
    saving = _detour(walk, plan[at - 1], node, plan[at + 1])
    for gap in range(len(plan) - 1):
        route = walk.route_at[gap]
        within = route == walk.route_at[at]
        fits = within or walk.loads[route] + walk.demand[node] <= walk.capacity
        if fits and not at - 1 <= gap <= at and (plan[gap] or plan[gap + 1]):
            change = _detour(walk, plan[gap], node, plan[gap + 1]) - saving
            _weigh(walk, _RELOCATE, at, gap if gap > at else gap + 1, change, within)


@inlined
def _substitution(walk: Walk, at: int, node: int) -> float:
    before, after = walk.plan[at - 1], walk.plan[at + 1]
    return _detour(walk, before, node, after) - _detour(walk, before, walk.plan[at], after)


@kernel
def _weigh_exchanges(walk: Walk, at: int) -> None:
    plan, route = walk.plan, walk.route_at[at]
    for other in range(at + 2, len(plan)):
        gain, other_route = walk.demand[plan[other]] - walk.demand[plan[at]], walk.route_at[other]
        heavier = max(walk.loads[route] + gain, walk.loads[other_route] - gain)
        if plan[other] and (route == other_route or heavier <= walk.capacity):
            change = _substitution(walk, at, plan[other]) + _substitution(walk, other, plan[at])
            _weigh(walk, _EXCHANGE, at, other, change, route == other_route)


@kernel
def _weigh_inversions(walk: Walk, at: int) -> None:
    plan, arcs, last, inside = walk.plan, walk.arcs, at + 1, 0.0
    while plan[last]:
        inside += arcs[plan[last], plan[last - 1]] - arcs[plan[last - 1], plan[last]]
        added = arcs[plan[at - 1], plan[last]] + arcs[plan[at], plan[last + 1]]
        removed = arcs[plan[at - 1], plan[at]] + arcs[plan[last], plan[last + 1]]
        _weigh(walk, _INVERT, at, last, inside + added - removed, True)
        last += 1


@kernel
def _make_move(walk: Walk) -> None:
    plan, ledger = walk.plan, walk.ledger
    walk.free_from[plan[ledger.one]] = released = ledger.iteration + 1 + walk.tabu_length
    if ledger.move == _RELOCATE:
        shift(plan, ledger.one, ledger.other)
        return
    walk.free_from[plan[ledger.other]] = released
    if ledger.move == _EXCHANGE:
        swap(plan, ledger.one, ledger.other)
    else:
        invert(plan, ledger.one, ledger.other + 1)
