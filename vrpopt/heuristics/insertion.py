"""Find the cheapest place for a visit."""

import math

from vrpopt.heuristics.pricing import cheapest, price
from vrpopt.heuristics.routes import attach, detour, empty_route, refresh, route_span, spare_visit
from vrpopt.heuristics.segments import join, outline, read, single
from vrpopt.heuristics.state import CHEAPEST, NONE, State
from vrpopt.jit import kernel


@kernel
def insertion_cost(state: State, index: int, after: int, kind: int, limit: float) -> float:
    """What a spare visit would add behind another; any value from `limit` up means too much."""
    visit, before = state.visits[index], state.visits[after]
    route = state.routes[before.route]
    end = state.visits[route.end]
    whole = outline(
        state,
        route.stops + 1,
        end.distance_to + detour(state, visit.site, after),
        end.delivery_to + visit.delivery,
        end.pickup_to + visit.pickup,
        end.service_to + state.sites[visit.site].service,
    )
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
    visits, site = state.visits, state.visits[index].site
    best, after, slack = NONE, state.routes[route].start, state.routes[route].slack
    shortest = math.inf
    while after != state.routes[route].end:
        added = detour(state, site, after)
        hopeful = state.rules.ordered or added < shortest
        if hopeful and state.rules.least_rate * added - slack < limit:
            cost, shortest = insertion_cost(state, index, after, kind, limit), added
            if cost < limit:
                limit, best = cost, after
        after = visits[after].next
    return limit, best


@kernel
def insert(state: State, site: int, after: int, kind: int, delivery: float, pickup: float) -> None:
    attach(state, site, after, delivery, pickup)
    refresh(state, state.visits[after].route, kind)


@kernel
def insert_whole(state: State, site: int) -> None:
    """Serve a customer in one visit, wherever that costs least."""
    customer, index = state.sites[site], spare_visit(state, site)
    state.visits[index].delivery, state.visits[index].pickup = customer.delivery, customer.pickup
    least, best, empty = math.inf, NONE, empty_route(state)
    for route in range(route_span(state)):
        if state.routes[route].stops or route == empty:
            least, after = best_place(state, index, route, CHEAPEST, least)
            if after != NONE:
                best = after
    insert(state, site, best, CHEAPEST, customer.delivery, customer.pickup)
