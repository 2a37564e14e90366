"""Find the cheapest place for a visit."""

import math

from vrpopt.chance import uniform
from vrpopt.heuristics.pricing import cheapest, price
from vrpopt.heuristics.routes import attach, detour, empty_route, refresh, route_span, spare_visit
from vrpopt.heuristics.segments import Segment, join, outline, read, single, smaller
from vrpopt.heuristics.state import CHEAPEST, NONE, Route, State, Visit
from vrpopt.jit import inlined, kernel

# Overlooking a place now and then keeps the rebuilding from always ending alike.
_BLINK_CHANCE = 0.01


@inlined
def _outline_with(state: State, route: Route, visit: Visit, added: float) -> Segment:
    end = state.visits[route.end]
    return outline(
        state,
        route.stops + 1,
        end.distance_to + added,
        end.delivery_to + visit.delivery,
        end.pickup_to + visit.pickup,
        end.service_to + state.sites[visit.site].service,
    )


@kernel
def insertion_cost(state: State, index: int, after: int, kind: int, limit: float) -> float:
    """What a spare visit would add behind another; any value from `limit` up means too much."""
    visit, before = state.visits[index], state.visits[after]
    route = state.routes[before.route]
    whole = _outline_with(state, route, visit, detour(state, visit.site, after))
    exact = not state.rules.ordered
    while True:
        if kind == CHEAPEST:
            cost, _ = cheapest(state, whole, route.kind, NONE, NONE)
        else:
            cost = price(state, whole, kind)
        if exact or cost - route.cost >= limit:
            return cost - route.cost
        head = join(state, read(state.heads[after]), single(state, index))
        whole, exact = join(state, head, read(state.tails[before.next])), True


@kernel
def best_place(state: State, index: int, route: int, kind: int, limit: float) -> tuple[float, int]:
    """The least cost below `limit` of a spare visit in a route, and the visit that it follows."""
    visits, site, target = state.visits, state.visits[index].site, state.routes[route]
    # What the visit costs even without a detour. This rules out a full route at once.
    whole = _outline_with(state, target, visits[index], 0.0)
    floor = cheapest(state, whole, target.kind, NONE, NONE)[0] - target.cost
    best, after, shortest = NONE, target.start, math.inf
    if floor >= limit:
        return limit, NONE
    while after != target.end:
        added = detour(state, site, after)
        hopeful = state.rules.ordered or added < shortest
        hopeful = hopeful and state.rules.least_rate * added + floor < limit
        if hopeful and (limit == math.inf or uniform(state) >= _BLINK_CHANCE):
            cost, shortest = insertion_cost(state, index, after, kind, limit), added
            if cost < limit:
                limit, best = cost, after
        after = visits[after].next
    return limit, best


@kernel
def insert(state: State, site: int, after: int, kind: int, delivery: float, pickup: float) -> None:
    attach(state, site, after, delivery, pickup)
    refresh(state, state.visits[after].route, kind)


@inlined
def _passes_by(state: State, route: Route, site: int, limit: float) -> bool:
    """Whether a route has room for a customer, and a first or last leg that comes close."""
    end = state.visits[route.end]
    if end.delivery_to + state.sites[site].delivery > state.rules.most_capacity:
        return False
    added = smaller(detour(state, site, route.start), detour(state, site, end.prev))
    return state.rules.least_rate * added < limit


@kernel
def insert_whole(state: State, site: int) -> None:
    """Serve a customer in one visit, on a neighbour's route, one that passes by, or a new one."""
    customer, index = state.sites[site], spare_visit(state, site)
    state.visits[index].delivery, state.visits[index].pickup = customer.delivery, customer.pickup
    least, best, empty = math.inf, NONE, empty_route(state)
    # Close routes come first, and set a low limit for the others.
    state.control.marks += 1
    mark = state.control.marks
    for rank in range(state.neighbours.shape[1]):
        route = state.visits[state.sites[state.neighbours[site, rank]].first_visit].route
        if route != NONE and state.routes[route].mark != mark:
            state.routes[route].mark = mark
            least, after = best_place(state, index, route, CHEAPEST, least)
            best = best if after == NONE else after
    for route in range(route_span(state)):
        other = state.routes[route]
        if other.mark == mark or not (other.stops or route == empty):
            continue
        if other.stops and best != NONE and not _passes_by(state, other, site, least):
            continue
        least, after = best_place(state, index, route, CHEAPEST, least)
        best = best if after == NONE else after
    insert(state, site, best, CHEAPEST, customer.delivery, customer.pickup)
