"""Look for routes that the linear program over the catalogue would want, and have them loaded.

Annealing asks about a route only if the rest of its plan is good too. Prices judge a route by
itself, so hard loads are found one at a time, and set partitioning puts them together.
"""

import math

from vrpopt.chance import below, uniform
from vrpopt.heuristics.insertion import insert, insertion_cost
from vrpopt.heuristics.loaded.rebuilding import insertion_odds, route_hope
from vrpopt.heuristics.loaded.routes import keep, loads, reverse, route_odds
from vrpopt.heuristics.loaded.state import Haul
from vrpopt.heuristics.routes import attach, clear, detour, refresh, remove_customer
from vrpopt.jit import inlined, kernel

_FIRST_DROP_CHANCE, _NEXT_DROP_CHANCE = 0.7, 0.2
_REVERSAL_CHANCE = 0.25
# A gain counts up to this many margins: the routes with the largest hardly ever load.
_MOST_APPEAL = 6.0


@kernel
def _take_lead(haul: Haul) -> tuple[float, int]:
    """Make a variation of a lead the only route in hand. Returns its summed prices and tags."""
    state, leads = haul.state, haul.leads
    row = int(len(leads.kinds) * uniform(state) ** 2)
    clear(state)
    after, kind, stops, since = state.routes[0].start, leads.kinds[row], 0, state.control.clock
    while leads.sites[row, stops]:
        site = leads.sites[row, stops]
        after = attach(state, site, after, state.sites[site].delivery, state.sites[site].pickup)
        stops += 1
    refresh(state, 0, kind)
    keep(haul, since)
    chance = _FIRST_DROP_CHANCE
    while state.routes[0].stops > 1 and uniform(state) < chance:
        remove_customer(state, leads.sites[row, below(state, stops)])
        chance = _NEXT_DROP_CHANCE
    if uniform(state) < _REVERSAL_CHANCE:
        reverse(haul, 0)
    worth, tags = haul.trucks[kind].worth, haul.trucks[kind].tag
    for at in range(stops):
        site = leads.sites[row, at]
        worth += haul.guests[site].worth * state.sites[site].visits
        tags += haul.guests[site].tag * state.sites[site].visits
    return worth, tags


@inlined
def _known_gain(haul: Haul, tags: int) -> float:
    return float(haul.leads.gains[tags & (len(haul.leads.gains) - 1)])


@kernel
def _is_worth_asking(haul: Haul, gain: float, odds: float) -> bool:
    """`gain` is by how much the route's reduced cost beats the margin and any loaded order."""
    appeal = math.log(min(gain / haul.progress.margin, _MOST_APPEAL))
    return odds < math.inf and odds + appeal >= haul.progress.threshold


@kernel
def _extend(haul: Haul, gain: float, tags: int) -> bool:
    """Add a customer that makes the route worth asking about, if there is one."""
    state, customers = haul.state, len(haul.guests) - 1
    route, offset = state.routes[0], below(state, customers)
    room = state.kinds[route.kind].capacity - state.visits[route.end].delivery_to
    least_hope = haul.progress.threshold - math.log(_MOST_APPEAL)
    for number in range(offset, offset + customers):
        site = 1 + (number if number < customers else number - customers)
        customer, guest = state.sites[site], haul.guests[site]
        limit = gain + guest.worth - _known_gain(haul, tags + guest.tag)
        if customer.visits or limit <= 0 or customer.delivery > room:
            continue
        if route_hope(haul, site, 0, route.kind) < least_hope:
            continue
        visit, after = state.visits[customer.first_visit], route.start
        visit.delivery, visit.pickup = customer.delivery, customer.pickup
        while after != route.end:
            if state.rules.least_rate * detour(state, site, after) < limit:
                cost = insertion_cost(state, customer.first_visit, after, route.kind, limit)
                if cost < limit and _is_worth_asking(
                    haul, limit - cost, insertion_odds(haul, site, after, route.kind)
                ):
                    insert(state, site, after, route.kind, customer.delivery, customer.pickup)
                    return True
            after = state.visits[after].next
    return False


@kernel
def prospect(haul: Haul) -> None:
    """One step, with at most one question. It leaves no plan in hand."""
    route = haul.state.routes[0]
    worth, tags = _take_lead(haul)
    gain = worth + haul.progress.margin - route.cost
    news = gain - _known_gain(haul, tags)
    found = news > 0 and _is_worth_asking(haul, news, route_odds(haul, 0, route.kind))
    if (found or _extend(haul, gain, tags)) and not route.violated:
        haul.progress.threshold = -math.inf
        loads(haul, 0, -math.inf)
