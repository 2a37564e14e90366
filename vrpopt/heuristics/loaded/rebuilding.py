"""One step of ruin and recreate with loading, under the rule of simulated annealing."""

import math

from vrpopt.chance import below, uniform
from vrpopt.heuristics.insertion import insert, insertion_cost
from vrpopt.heuristics.loaded.odds import (
    add_between,
    add_stop,
    begin_question,
    end_question,
    odds,
    plain_odds,
)
from vrpopt.heuristics.loaded.routes import plan_cost, reverse, route_odds
from vrpopt.heuristics.loaded.state import Haul
from vrpopt.heuristics.pricing import price
from vrpopt.heuristics.rebuilding import ruin
from vrpopt.heuristics.routes import assign, detour, empty_route, route_span
from vrpopt.heuristics.segments import read
from vrpopt.heuristics.state import NONE
from vrpopt.jit import kernel

_BLINK_CHANCE = 0.02
_NEW_ROUTE_CHANCE = 0.03
_REVERSAL_CHANCE = 0.05
_TRADE_CHANCE = 0.1
# Under a stability rule, the way to a loadable route may lead through parts that are not.
_BLIND_CHANCE = 0.02
# The most by which its order is expected to raise a route's log-odds.
_ORDER_MARGIN = 4.0


@kernel
def route_hope(haul: Haul, site: int, index: int, kind: int) -> float:
    visits, guests = haul.state.visits, haul.guests
    fill, awkwardness = haul.fills[kind, site], guests[site].awkwardness
    visit = visits[visits[haul.state.routes[index].start].next]
    while visit.site:
        fill += haul.fills[kind, visit.site]
        awkwardness += guests[visit.site].awkwardness
        visit = visits[visit.next]
    return plain_odds(haul, kind, fill, awkwardness) + _ORDER_MARGIN


@kernel
def insertion_odds(haul: Haul, site: int, after: int, kind: int) -> float:
    visits = haul.state.visits
    route = haul.state.routes[visits[after].route]
    begin_question(haul, kind)
    add_between(haul, route.start, visits[after].next, False)
    add_stop(haul, site)
    add_between(haul, after, route.end, False)
    end_question(haul)
    return odds(haul)


@kernel
def _best_place(
    haul: Haul, site: int, index: int, kind: int, limit: float, blind: bool
) -> tuple[float, int]:
    """The least cost below `limit` of a promising place in a route, and the visit before it."""
    state, threshold = haul.state, haul.progress.threshold
    route, visit = state.routes[index], state.sites[site].first_visit
    best, after, vetted = NONE, route.start, route.stops == 0 or haul.bay.owners[site].volume == 0
    while after != route.end:
        if state.rules.least_rate * detour(state, site, after) - route.slack < limit:
            if not vetted and route_hope(haul, site, index, kind) < threshold:
                break
            vetted, cost = True, insertion_cost(state, visit, after, kind, limit)
            worthwhile = cost < limit and uniform(state) >= _BLINK_CHANCE
            if worthwhile and (blind or insertion_odds(haul, site, after, kind) >= threshold):
                limit, best = cost, after
        after = state.visits[after].next
    return limit, best


@kernel
def _reinsert(haul: Haul, site: int, alone: bool) -> None:
    """Serve a customer where that costs least, if that is less than its absence."""
    state, customer, rules = haul.state, haul.state.sites[site], haul.bay.rules
    visit = state.visits[customer.first_visit]
    visit.delivery, visit.pickup = customer.delivery, customer.pickup
    blind = (rules.gravity or rules.support > 0) and uniform(state) < _BLIND_CHANCE
    empty = empty_route(state)
    alone = alone and empty != NONE
    least, best, best_kind = math.inf if alone else haul.guests[site].price, NONE, NONE
    for index in range(route_span(state)):
        route = state.routes[index]
        if index != empty and (alone or route.stops == 0):
            continue
        for kind in range(len(state.kinds)):
            if kind == route.kind or state.kinds[kind].free > 0:
                least, after = _best_place(haul, site, index, kind, least, blind)
                if after != NONE:
                    best, best_kind = after, kind
    if best != NONE:
        insert(state, site, best, best_kind, customer.delivery, customer.pickup)
        haul.guests[site].inserted_at = state.control.clock


@kernel
def _recreate(haul: Haul) -> None:
    """Insert the removed customers and some absent ones: at random, or the hardest first."""
    state, guests, pending = haul.state, haul.guests, haul.order
    customers, rule, most = len(guests) - 1, below(state, 5), haul.scales.returning
    offset, count, returning = below(state, customers), 0, 0
    for number in range(offset, offset + customers):
        site = 1 + (number if number < customers else number - customers)
        if state.sites[site].visits or (not guests[site].kept and returning == most):
            continue
        returning += not guests[site].kept
        rank = uniform(state)
        if rule < 3:
            bulk, remoteness = haul.bay.owners[site].volume, state.distances[0, site]
            rank = (1 + rank / 4) * (
                bulk if rule == 0 else remoteness if rule == 1 else guests[site].price
            )
        guests[site].rank, at = rank, count
        while at and guests[pending[at - 1]].rank < rank:
            pending[at], at = pending[at - 1], at - 1
        pending[at], count = site, count + 1
    # Greedy insertion hardly ever opens a route whose cost only several customers repay.
    opening = uniform(state) < _NEW_ROUTE_CHANCE
    for number in range(count):
        _reinsert(haul, pending[number], opening and number == 0)


@kernel
def _vary_ruins(haul: Haul, since: int) -> None:
    """Now and then, reverse what is left of a route, or trade its vehicle for another's."""
    state, last = haul.state, NONE
    for index in range(route_span(state)):
        route = state.routes[index]
        if route.changed_at <= since or route.stops == 0:
            continue
        if uniform(state) < _REVERSAL_CHANCE:
            reverse(haul, index)
        if last != NONE and state.rules.scarce_kinds and uniform(state) < _TRADE_CHANCE:
            kind = route.kind
            assign(state, index, state.routes[last].kind)
            assign(state, last, kind)
        last = index


@kernel
def _economise(haul: Haul, since: int) -> None:
    """Give each changed route the cheapest free vehicle that promises to hold its items."""
    state = haul.state
    for index in range(route_span(state) if len(state.kinds) > 1 else 0):
        route = state.routes[index]
        for kind in range(len(state.kinds) if route.changed_at > since and route.stops else 0):
            cost = price(state, read(state.heads[route.end]), kind)
            cheaper = state.kinds[kind].free > 0 and cost < route.cost
            if cheaper and route_odds(haul, index, kind) >= haul.progress.threshold:
                assign(state, index, kind)


@kernel
def propose_rebuild(haul: Haul, temperature: float) -> float:
    """Ruin and recreate the plan in hand. Returns the most that it may cost to be kept."""
    state, since = haul.state, haul.state.control.clock
    limit = plan_cost(haul) - temperature * math.log(1 - uniform(state))
    ruin(state)
    _vary_ruins(haul, since)
    _recreate(haul)
    _economise(haul, since)
    return limit


@kernel
def begin_annealing(haul: Haul, steps: int, idle: int, anew: bool) -> None:
    """The more `idle` runs have gone without a better plan, the harder the routes to try."""
    haul.progress.steps = steps
    haul.progress.packing_share = haul.scales.packing_share * min(1 + idle / 2, 4.0)
    for site in range(len(haul.guests) if anew else 0):
        haul.guests[site].price = haul.guests[site].first_price
