"""Ruin and recreate: remove strings of nearby visits (after Christiaens and Vanden Berghe)."""

import math

from vrpopt.chance import below, uniform
from vrpopt.heuristics.insertion import insert, insert_whole
from vrpopt.heuristics.plans import is_served
from vrpopt.heuristics.routes import detach, empty_route, refresh, remove_customer, total_cost
from vrpopt.heuristics.splitting import insert_shared
from vrpopt.heuristics.state import CHEAPEST, NONE, State
from vrpopt.jit import kernel

_FEW_STRINGS = 3
_MEAN_REMOVED = 10
_LONGEST_STRING = 10
# Sparing the middle of a string lets its two ends be rebuilt together.
_SPARING_CHANCE = 0.5
# Greedy insertion hardly ever opens a route whose cost only several customers repay.
_NEW_ROUTE_CHANCE = 0.1
_EAGER_SPLIT_CHANCE = 0.5


@kernel
def _remove_string(state: State, index: int, longest: int, sparing: float, count: int) -> int:
    """Remove a string around a visit, and add its customers to the `count` that are pending."""
    visits, number = state.visits, state.visits[index].route
    route = state.routes[number]
    length = 1 + below(state, min(route.stops, longest))
    spared = below(state, route.stops - length + 1) if uniform(state) < sparing else 0
    spared_from = 1 + below(state, length)
    span = length + spared if spared_from < length else length
    position = min(visits[index].position - below(state, span), route.stops - span + 1)
    while visits[index].position > max(position, 1):
        index = visits[index].prev
    for at in range(span):
        site, following = visits[index].site, visits[index].next
        if not spared_from <= at < spared_from + spared:
            detach(state, index)
            remove_customer(state, site)
            state.pending[count] = site
            count += 1
        index = following
    refresh(state, number, route.kind)
    return count


@kernel
def _remove_strings(state: State, centre: int, strings: int, longest: int, sparing: float) -> int:
    """Remove a string from each of the routes nearest a customer. Returns how many are pending."""
    visits, control, count = state.visits, state.control, 0
    control.marks += 1
    for rank in range(-1, state.vicinity.shape[1]):
        index = state.sites[centre if rank < 0 else state.vicinity[centre, rank]].first_visit
        number = visits[index].route
        if number != NONE and state.routes[number].mark != control.marks:
            state.routes[number].mark, strings = control.marks, strings - 1
            count = _remove_string(state, index, longest, sparing, count)
            if strings == 0:
                break
    return count


@kernel
def ruin(state: State) -> None:
    """Remove a few unbroken strings near a random customer."""
    centre, strings = 1 + below(state, len(state.sites) - 1), 1 + below(state, _FEW_STRINGS)
    _remove_strings(state, centre, strings, _LONGEST_STRING, 0.0)


@kernel
def ruin_around(state: State, centre: int) -> int:
    """Remove more strings where routes are short. Returns how many customers are pending."""
    longest = min(_LONGEST_STRING, 1 + len(state.sites) // max(1, state.control.routes_opened))
    strings = 1 + int(uniform(state) * (4 * _MEAN_REMOVED / (1 + longest) - 1))
    return _remove_strings(state, centre, strings, longest, _SPARING_CHANCE)


@kernel
def _order_pending(state: State, count: int) -> None:
    """At random, or the largest, farthest or closest to the depot first, as 4 : 4 : 2 : 1."""
    pending, urgency, rule = state.pending, state.urgency, below(state, 11)
    for last in range(count):
        site, at = pending[last], last
        if rule < 4:
            urgency[site] = uniform(state)
        elif rule < 8:
            urgency[site] = state.sites[site].delivery + state.sites[site].pickup
        else:
            urgency[site] = state.distances[0, site] * (1 if rule < 10 else -1)
        while at and urgency[pending[at - 1]] < urgency[site]:
            pending[at] = pending[at - 1]
            at -= 1
        pending[at] = site


@kernel
def reinsert(state: State, count: int, most: float) -> bool:
    """Insert the pending customers. Gives up, with False, once the plan costs more than `most`."""
    _order_pending(state, count)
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
        if total_cost(state) > most:
            return False
    return True


@kernel
def recreate(state: State) -> None:
    """Insert each customer that the plan in hand does not serve in full."""
    count = 0
    for site in range(1, len(state.sites)):
        if not is_served(state, site):
            remove_customer(state, site)
            state.pending[count] = site
            count += 1
    reinsert(state, count, math.inf)
