"""Have the changed routes loaded, and then keep the plan in hand or put the kept one back."""

import math

from vrpopt.heuristics.loaded.odds import (
    add_between,
    add_stop,
    begin_question,
    end_question,
    learn,
    next_effort,
    odds,
)
from vrpopt.heuristics.loaded.state import Haul
from vrpopt.heuristics.plans import harvest
from vrpopt.heuristics.routes import (
    attach,
    detach,
    link,
    refresh,
    remove_customer,
    route_span,
    total_cost,
)
from vrpopt.heuristics.state import NONE
from vrpopt.jit import inlined, kernel
from vrpopt.packing.fast.memory import look_up, read_load
from vrpopt.packing.fast.search import search


@inlined
def room_for_a_step(haul: Haul) -> tuple[int, int]:
    """The most questions and spots that one step can add to the packer's memory."""
    return 4 * len(haul.guests), len(haul.bay.pieces)


@kernel
def plan_cost(haul: Haul) -> float:
    cost = total_cost(haul.state)
    for site in range(1, len(haul.guests)):
        if haul.state.sites[site].visits == 0:
            cost += haul.guests[site].price
    return cost


@kernel
def route_odds(haul: Haul, index: int, kind: int) -> float:
    """Make a route the question in hand, and give its log-odds."""
    route = haul.state.routes[index]
    begin_question(haul, kind)
    add_between(haul, route.start, route.end, False)
    end_question(haul)
    return odds(haul)


@kernel
def reverse(haul: Haul, index: int) -> None:
    state, route = haul.state, haul.state.routes[index]
    last, visit = route.end, state.visits[route.start].next
    while visit != route.end:
        onward = state.visits[visit].next
        link(state, visit, last)
        last, visit = visit, onward
    link(state, route.start, last)
    refresh(state, index, route.kind)


@kernel
def _recall_kept_load(haul: Haul, index: int) -> None:
    """Give the pieces of the question in hand the spots that they have on a kept route, if any."""
    bay, kept = haul.bay, haul.kept[index]
    for at in range(bay.control.stops):
        owner = bay.owners[bay.unloading[at]]
        for piece in range(owner.first, owner.end):
            bay.pieces[piece].shape = NONE
    begin_question(haul, kept.kind)
    site = kept.first
    while site:
        add_stop(haul, site)
        site = haul.guests[site].next
    end_question(haul)
    read_load(bay, bay.entries[look_up(bay)])


@kernel
def loads(haul: Haul, index: int, least_odds: float) -> bool:
    """Whether a route loads. A new question needs `least_odds`, and an old one the threshold."""
    bay, route = haul.bay, haul.state.routes[index]
    chance = route_odds(haul, index, route.kind)
    if math.isinf(chance):
        return chance > 0
    known = bay.entries[look_up(bay)]
    new = known.effort == 0
    if chance < (least_odds if new else haul.progress.threshold):
        return False
    if new:
        _recall_kept_load(haul, index)
        route_odds(haul, index, route.kind)
    loaded = search(bay, known, next_effort(haul, known), new)
    if new or loaded:
        learn(haul, loaded)
    if loaded and not route.violated:
        harvest(haul.state, route)
    return loaded


@kernel
def _evict(haul: Haul, index: int) -> None:
    """Make a route's latest arrival absent."""
    state, route = haul.state, haul.state.routes[index]
    latest, visit = 0, state.visits[route.start].next
    while visit != route.end:
        site, visit = state.visits[visit].site, state.visits[visit].next
        if latest == 0 or haul.guests[site].inserted_at > haul.guests[latest].inserted_at:
            latest = site
    remove_customer(state, latest)


@kernel
def _make_loadable(haul: Haul, index: int, limit: float) -> bool:
    """Reverse a route or evict customers until it loads. False if the cost passes `limit`."""
    rules = haul.bay.rules
    while not loads(haul, index, -math.inf):
        if rules.ordered and not rules.flat:
            cost = haul.state.routes[index].cost
            reverse(haul, index)
            affordable = haul.state.routes[index].cost <= cost or plan_cost(haul) <= limit
            if affordable and loads(haul, index, haul.progress.threshold):
                return True
            reverse(haul, index)
        for _ in range(1 + haul.state.routes[index].stops // 12):
            _evict(haul, index)
        if plan_cost(haul) > limit:
            return False
    return True


@kernel
def keep(haul: Haul, since: int) -> None:
    state = haul.state
    for site in range(1, len(haul.guests)):
        haul.guests[site].kept = state.sites[site].visits > 0
    for index in range(len(state.routes)):
        route = state.routes[index]
        if route.changed_at > since:
            visit = state.visits[state.visits[route.start].next]
            haul.kept[index].kind, haul.kept[index].first = route.kind, visit.site
            while visit.site:
                haul.guests[visit.site].next = state.visits[visit.next].site
                visit = state.visits[visit.next]


@kernel
def _put_back(haul: Haul, since: int) -> None:
    state = haul.state
    for index in range(route_span(state)):
        route = state.routes[index]
        for _ in range(route.stops if route.changed_at > since else 0):
            detach(state, state.visits[route.start].next)
    for index in range(route_span(state)):
        if state.routes[index].changed_at > since:
            after, site = state.routes[index].start, haul.kept[index].first
            while site:
                customer = state.sites[site]
                after = attach(state, site, after, customer.delivery, customer.pickup)
                site = haul.guests[site].next
            refresh(state, index, haul.kept[index].kind)


@kernel
def settle(haul: Haul, since: int, limit: float) -> bool:
    """Keep the changes made `since` a time, if they can be loaded at a cost within `limit`.

    The packer is asked only about a plan that is cheap enough, and its least likely route first.
    """
    state, hopeful = haul.state, plan_cost(haul) <= limit
    for index in range(route_span(state) if hopeful else 0):
        route = state.routes[index]
        changed = route.changed_at > since
        haul.kept[index].odds = route_odds(haul, index, route.kind) if changed else math.inf
    span = route_span(state)
    while hopeful:
        worst = 0
        for index in range(span):
            if haul.kept[index].odds < haul.kept[worst].odds:
                worst = index
        if haul.kept[worst].odds == math.inf:
            keep(haul, since)
            return True
        haul.kept[worst].odds = math.inf
        hopeful = _make_loadable(haul, worst, limit)
    _put_back(haul, since)
    return False
