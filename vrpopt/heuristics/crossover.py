"""Selective route exchange (after Nagata and Kobayashi), by distance instead of coordinates."""

import math

from vrpopt.chance import below
from vrpopt.heuristics.plans import copy_route
from vrpopt.heuristics.population import Population
from vrpopt.heuristics.routes import clear
from vrpopt.heuristics.segments import smaller
from vrpopt.heuristics.state import NONE, State
from vrpopt.jit import kernel

# More visits than about this from the donor would cost a large instance a full local search.
_MOST_DONATED = 120


@kernel
def _rank_routes(state: State, population: Population, row: int, centre: int) -> None:
    """Rank a plan's routes by distance to a customer or, given `NONE`, by overlap with the hand."""
    ranks = population.route_ranks
    for at in range(state.scores[row].length):
        stop = state.plans[row, at]
        if at == 0 or stop.route != state.plans[row, at - 1].route:
            population.route_starts[stop.route] = at
            ranks[stop.route] = 0.0 if centre == NONE else math.inf
        if centre != NONE:
            ranks[stop.route] = smaller(ranks[stop.route], state.distances[centre, stop.site])
        else:
            ranks[stop.route] += -1.0 if state.sites[stop.site].visits else 1.0


@kernel
def _take_first(population: Population, count: int) -> int:
    """The route of the lowest rank, which then leaves the ranking."""
    ranks, first = population.route_ranks, 0
    for route in range(1, count):
        if ranks[route] < ranks[first]:
            first = route
    ranks[first] = math.inf
    return first


@kernel
def cross(state: State, population: Population, parent: int, donor: int) -> None:
    """Take in hand the parent, with the donor's routes in one area instead of its own.

    Customers that neither set of routes serves are left out.
    """
    clear(state)
    # The parent is a local optimum, so the search need only look where the child differs.
    for site in range(1, len(state.sites)):
        adjacent = population.adjacent[parent, site]
        state.sites[site].prev, state.sites[site].next = adjacent.prev, adjacent.next
    offered, own = state.scores[donor].vehicles, state.scores[parent].vehicles
    most = 1 + _MOST_DONATED * offered // state.scores[donor].length
    donated = 1 + below(state, min((offered + 1) // 2, most))
    _rank_routes(state, population, donor, 1 + below(state, len(state.sites) - 1))
    for _ in range(donated):
        copy_route(state, donor, population.route_starts[_take_first(population, offered)], False)
    _rank_routes(state, population, parent, NONE)
    # Replacing one route more or fewer lets the number of routes change.
    replaced = donated + (below(state, 3) - 1 if below(state, 3) == 0 else 0)
    for _ in range(min(own, max(replaced, own + donated - state.control.route_limit))):
        _take_first(population, own)
    for route in range(own):
        if population.route_ranks[route] < math.inf:
            copy_route(state, parent, population.route_starts[route], True)
