"""Ruin and recreate: remove strings of nearby visits (after Christiaens and Vanden Berghe)."""

from vrpopt.chance import below, shuffle, uniform
from vrpopt.heuristics.insertion import insert, insert_whole
from vrpopt.heuristics.plans import is_served
from vrpopt.heuristics.routes import empty_route, remove_customer
from vrpopt.heuristics.splitting import insert_shared
from vrpopt.heuristics.state import CHEAPEST, NONE, State
from vrpopt.jit import kernel

_MOST_STRINGS = 3
_LONGEST_STRING = 10
# Greedy insertion hardly ever opens a route whose cost only several customers repay.
_NEW_ROUTE_CHANCE = 0.1
_EAGER_SPLIT_CHANCE = 0.5


@kernel
def ruin(state: State) -> None:
    """Remove a string of customers from each of a few routes near a random customer."""
    visits, control = state.visits, state.control
    centre, strings = 1 + below(state, len(state.sites) - 1), 1 + below(state, _MOST_STRINGS)
    control.marks += 1
    for rank in range(-1, state.neighbours.shape[1]):
        index = state.sites[centre if rank < 0 else state.neighbours[centre, rank]].first_visit
        if strings == 0 or visits[index].route == NONE:
            continue
        route = state.routes[visits[index].route]
        if route.mark == control.marks:
            continue
        route.mark, strings = control.marks, strings - 1
        length = 1 + below(state, min(route.stops, _LONGEST_STRING))
        position = min(visits[index].position - below(state, length), route.stops - length + 1)
        while visits[index].position > max(position, 1):
            index = visits[index].prev
        for _ in range(length):
            site, index = visits[index].site, visits[index].next
            remove_customer(state, site)


@kernel
def recreate(state: State) -> None:
    """Insert, in random order, each customer that the plan in hand does not serve in full."""
    count = 0
    for site in range(1, len(state.sites)):
        if not is_served(state, site):
            remove_customer(state, site)
            state.pending[count] = site
            count += 1
    shuffle(state, state.pending, count)
    empty = empty_route(state) if uniform(state) < _NEW_ROUTE_CHANCE else NONE
    eager = uniform(state) < _EAGER_SPLIT_CHANCE
    for number in range(count):
        site = state.pending[number]
        customer = state.sites[site]
        if customer.splittable:
            insert_shared(state, site, eager)
        elif number == 0 and empty != NONE:
            start = state.routes[empty].start
            insert(state, site, start, CHEAPEST, customer.delivery, customer.pickup)
        else:
            insert_whole(state, site)
