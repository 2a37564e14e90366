"""Change the routes of the plan in hand, and keep their sums and prices up to date."""

from vrpopt.heuristics.pricing import cheapest, price, violations
from vrpopt.heuristics.segments import join, outline, read, single, write
from vrpopt.heuristics.state import CHEAPEST, NONE, State
from vrpopt.jit import inlined, kernel


@inlined
def link(state: State, first: int, second: int) -> None:
    state.visits[first].next = second
    state.visits[second].prev = first


@inlined
def route_span(state: State) -> int:
    """How many routes a loop must cover to meet all that have a cost, and an empty one."""
    control = state.control
    if state.rules.exact_fleet or control.routes_opened >= control.route_limit:
        return control.route_limit
    return control.routes_opened + 1


@inlined
def detour(state: State, site: int, after: int) -> float:
    """The distance that a stop at `site` adds behind a visit."""
    before = state.visits[after]
    beyond = state.visits[before.next]
    through = state.distances_into[site, before.site] + state.distances[site, beyond.site]
    return float(through - (beyond.distance_to - before.distance_to))


@kernel
def assign(state: State, index: int, kind: int) -> None:
    """Give a route a vehicle type, or `CHEAPEST`, and price it."""
    route, rules = state.routes[index], state.rules
    whole = read(state.heads[route.end])
    if kind == CHEAPEST or whole.stops == 0:
        route.cost, kind = cheapest(state, whole, route.kind, NONE, NONE)
    else:
        route.cost = price(state, whole, kind)
    if route.kind != NONE:
        state.kinds[route.kind].free += 1
    route.kind, route.violated = kind, False
    route.slack = route.cost - rules.least_rate * whole.distance
    if kind != NONE:
        state.kinds[kind].free -= 1
        load, time, distance, stops = violations(state, whole, state.kinds[kind])
        route.violated = load + time + distance + stops > 0
    # Only a longer route is sure to keep its vehicle when a move takes up to two visits away.
    if whole.stops > 2:
        route.slack -= rules.least_fixed_cost


@kernel
def _store_segments(state: State, start: int, end: int) -> None:
    index, segment = start, single(state, start)
    write(state.heads[index], segment)
    while index != end:
        index = state.visits[index].next
        segment = join(state, segment, single(state, index))
        write(state.heads[index], segment)
    segment = single(state, end)
    write(state.tails[index], segment)
    while index != start:
        index = state.visits[index].prev
        segment = join(state, single(state, index), segment)
        write(state.tails[index], segment)


@kernel
def refresh(state: State, index: int, kind: int) -> None:
    """Recompute all that depends on a route's links."""
    route = state.routes[index]
    last = state.visits[route.start]
    last.route = index
    state.control.clock += 1
    route.changed_at = state.control.clock
    for position in range(1, len(state.visits)):
        visit = state.visits[last.next]
        visit.route, visit.position = index, position
        visit.distance_to = last.distance_to + state.distances[last.site, visit.site]
        back = state.distances[visit.site, last.site]
        visit.reverse_distance_to = last.reverse_distance_to + back
        visit.delivery_to = last.delivery_to + visit.delivery
        visit.pickup_to = last.pickup_to + visit.pickup
        visit.service_to = last.service_to + state.sites[visit.site].service
        last = visit
        if visit.site == 0:
            break
        site = state.sites[visit.site]
        around = state.visits[visit.prev].site, state.visits[visit.next].site
        if site.prev != around[0] or site.next != around[1]:
            site.prev, site.next = around
            site.changed_at = route.changed_at
    route.stops = last.position - 1
    if index >= state.control.routes_opened:
        state.control.routes_opened = index + 1
    if state.rules.ordered:
        _store_segments(state, route.start, route.end)
    else:
        whole = outline(state, route.stops, last.distance_to, last.delivery_to, 0.0, 0.0)
        write(state.heads[route.end], whole)
    assign(state, index, kind)


@kernel
def spare_visit(state: State, site: int) -> int:
    """One of the customer's visits that no route makes."""
    for index in range(state.sites[site].first_visit, state.sites[site].end_visit):
        if state.visits[index].route == NONE:
            return index
    return NONE


@kernel
def visit_on(state: State, site: int, route: int) -> int:
    """The visit that a route makes to a customer."""
    for index in range(state.sites[site].first_visit, state.sites[site].end_visit):
        if state.visits[index].route == route:
            return index
    return NONE


@kernel
def attach(state: State, site: int, after: int, delivery: float, pickup: float) -> int:
    """Link a new visit in, and return it. Its route needs a `refresh`."""
    index = spare_visit(state, site)
    visit, customer = state.visits[index], state.sites[site]
    visit.route, visit.delivery, visit.pickup = state.visits[after].route, delivery, pickup
    link(state, index, state.visits[after].next)
    link(state, after, index)
    customer.visits += 1
    customer.delivered += delivery
    customer.picked_up += pickup
    return index


@kernel
def detach(state: State, index: int) -> None:
    """Unlink a visit. Its route needs a `refresh`."""
    visit = state.visits[index]
    link(state, visit.prev, visit.next)
    visit.route = NONE
    state.sites[visit.site].visits -= 1


@kernel
def remove_customer(state: State, site: int) -> None:
    customer = state.sites[site]
    for index in range(customer.first_visit, customer.end_visit):
        route = state.visits[index].route
        if route != NONE:
            detach(state, index)
            refresh(state, route, state.routes[route].kind)
    customer.delivered = customer.picked_up = 0.0


@kernel
def merge_repeats(state: State, route: int) -> None:
    """Make one visit of any two that a route makes to the same customer."""
    index, merged = state.visits[state.routes[route].start].next, False
    while state.visits[index].site != 0:
        visit = state.visits[index]
        if state.sites[visit.site].visits > 1:
            twin = visit_on(state, visit.site, route)
            if twin != index:
                state.visits[twin].delivery += visit.delivery
                state.visits[twin].pickup += visit.pickup
                detach(state, index)
                merged = True
        index = visit.next
    if merged:
        refresh(state, route, CHEAPEST)


@kernel
def clear(state: State) -> None:
    """Empty the plan."""
    for site in range(len(state.sites)):
        customer = state.sites[site]
        customer.visits, customer.delivered, customer.picked_up = 0, 0.0, 0.0
        customer.resplit_at = customer.changed_at = 0
        customer.prev = customer.next = NONE
    for index in range(len(state.scan_order)):
        state.visits[index].route, state.visits[index].tested_at = NONE, 0
    for index in range(len(state.routes)):
        route = state.routes[index]
        route.swapped_at = 0
        if state.visits[route.start].next != route.end:
            link(state, route.start, route.end)
            refresh(state, index, NONE)
    state.control.routes_opened = 0


@kernel
def empty_route(state: State) -> int:
    for index in range(route_span(state)):
        if state.routes[index].stops == 0:
            return index
    return NONE


@kernel
def reprice(state: State) -> None:
    """Price every route at the present penalties. Those that break a rule count as changed."""
    state.control.clock += 1
    for index in range(route_span(state)):
        route = state.routes[index]
        if route.stops or state.rules.exact_fleet:
            kind = route.kind
            assign(state, index, CHEAPEST)
            if route.violated or route.kind != kind:
                route.changed_at = state.control.clock


@kernel
def total_cost(state: State) -> float:
    total = 0.0
    for index in range(route_span(state)):
        total += state.routes[index].cost
    return total
