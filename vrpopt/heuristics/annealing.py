"""Ruin and recreate under simulated annealing (Christiaens and Vanden Berghe, 2020).

A step costs about as much as the few routes that it touches: only those are kept or put back.
"""

import math

from vrpopt.chance import below, uniform
from vrpopt.heuristics.plans import measure, take_note
from vrpopt.heuristics.pricing import adapt_penalties
from vrpopt.heuristics.rebuilding import reinsert, ruin_around
from vrpopt.heuristics.routes import detach, link, refresh, reprice, route_span, total_cost
from vrpopt.heuristics.state import CURRENT, NONE, State
from vrpopt.jit import kernel

_STEPS = 100
# Temperatures, in short legs.
_FIRST_HEAT, _LAST_HEAT = 1.0, 0.05
# These balance when the plan keeps a rule half of the time.
_PENALTY_RISE, _PENALTY_FALL = 1.05, 0.95


@kernel
def keep_routes(state: State, since: int) -> None:
    """Remember the routes that changed `since` a time."""
    for index in range(len(state.routes) if since == NONE else route_span(state)):
        route = state.routes[index]
        if route.changed_at > since:
            route.saved_kind, visit = route.kind, state.visits[route.start]
            for _ in range(route.stops + 1):
                visit.kept_next = visit.next
                visit.kept_delivery, visit.kept_pickup = visit.delivery, visit.pickup
                visit = state.visits[visit.next]


@kernel
def restore_routes(state: State, since: int) -> None:
    """Put the routes that changed `since` a time back as they were kept."""
    visits = state.visits
    for index in range(route_span(state)):
        route = state.routes[index]
        if route.changed_at > since:
            while visits[route.start].next != route.end:
                detach(state, visits[route.start].next)
    for index in range(route_span(state)):
        route = state.routes[index]
        if route.changed_at > since:
            at = route.start
            while at != route.end:
                link(state, at, visits[at].kept_next)
                at = visits[at].next
                visit, site = visits[at], state.sites[visits[at].site]
                visit.delivery, visit.pickup = visit.kept_delivery, visit.kept_pickup
                site.visits += at != route.end
                site.delivered, site.picked_up = site.delivery, site.pickup
            refresh(state, index, route.saved_kind)


@kernel
def anneal(state: State, progress: float) -> None:
    """Take some steps from the plan in hand. It cools as `progress` goes from 0 to 1."""
    control, score = state.control, state.scores[CURRENT]
    temperature = state.rules.short_leg * _FIRST_HEAT * (_LAST_HEAT / _FIRST_HEAT) ** progress
    reprice(state)
    keep_routes(state, NONE)
    cost = total_cost(state)
    # Staying in one area keeps its distances in the processor's cache.
    area = 1 + below(state, len(state.sites) - 1)
    for _ in range(_STEPS):
        centre = state.vicinity[area, below(state, state.vicinity.shape[1])]
        since, most = control.clock, cost - temperature * math.log(1 - uniform(state))
        if reinsert(state, ruin_around(state, centre), most):
            keep_routes(state, since)
            cost = total_cost(state)
        else:
            restore_routes(state, since)
    measure(state, score)
    take_note(state, score, control.clock)
    adapt_penalties(state, score, _PENALTY_RISE, _PENALTY_FALL)
