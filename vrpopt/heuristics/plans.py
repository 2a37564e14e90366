"""Store and load whole plans, keep the best, and collect feasible routes for the pool."""

import numpy as np

from vrpopt.chance import below, scramble
from vrpopt.heuristics.pricing import idle_shortfall, true_cost, violations
from vrpopt.heuristics.routes import attach, clear, empty_route, refresh, route_span
from vrpopt.heuristics.segments import larger, read, smaller
from vrpopt.heuristics.splitting import DUST
from vrpopt.heuristics.state import BEST, CHEAPEST, NOISE, NONE, Route, Score, State, Stop
from vrpopt.jit import inlined, kernel


@kernel
def measure(state: State, score: Score) -> None:
    """Score the plan in hand."""
    score.length = score.vehicles = 0
    score.cost = score.load = score.time = score.distance = score.stops = 0.0
    for index in range(route_span(state)):
        route = state.routes[index]
        if route.stops == 0:
            score.stops += idle_shortfall(state)
            continue
        whole, kind = read(state.heads[route.end]), state.kinds[route.kind]
        load, time, distance, stops = violations(state, whole, kind)
        score.length += route.stops
        score.vehicles += 1
        score.cost += true_cost(whole, kind)
        score.load += load
        score.time += time
        score.distance += distance
        score.stops += stops
    score.feasible = score.load + score.time + score.distance + score.stops == 0


@inlined
def _write_stop(state: State, stop: Stop, index: int, number: int) -> None:
    visit = state.visits[index]
    stop.site, stop.route, stop.kind = visit.site, number, state.routes[visit.route].kind
    stop.delivery, stop.pickup = visit.delivery, visit.pickup


@kernel
def store(state: State, row: int) -> None:
    """Copy the plan in hand to a row of `state.plans`, numbering its routes from 0."""
    measure(state, state.scores[row])
    size = number = 0
    for index in range(route_span(state)):
        route = state.routes[index]
        visit = route.start
        for _ in range(route.stops):
            visit = state.visits[visit].next
            _write_stop(state, state.plans[row, size], visit, number)
            size += 1
        number += route.stops > 0


@kernel
def is_served(state: State, site: int) -> bool:
    customer = state.sites[site]
    delivered = customer.delivered >= customer.delivery * (1 - DUST)
    return customer.visits > 0 and delivered and customer.picked_up >= customer.pickup * (1 - DUST)


@kernel
def copy_route(state: State, row: int, first: int, settled: bool) -> int:
    """Add the stored route that begins at `first`, less what the plan in hand already serves.

    A `settled` route that arrives whole needs no search against other settled routes.
    Returns where the next stored route begins.
    """
    index, opening, at = empty_route(state), state.plans[row, first], first
    after = NONE if index == NONE else state.routes[index].start
    while at < state.scores[row].length and state.plans[row, at].route == opening.route:
        stop = state.plans[row, at]
        customer, at = state.sites[stop.site], at + 1
        wanted = not is_served(state, stop.site) or stop.delivery + stop.pickup == 0
        room = customer.visits < customer.end_visit - customer.first_visit
        if index != NONE and wanted and room:
            delivery = smaller(stop.delivery, larger(customer.delivery - customer.delivered, 0.0))
            pickup = smaller(stop.pickup, larger(customer.pickup - customer.picked_up, 0.0))
            after = attach(state, stop.site, after, delivery, pickup)
    if index != NONE:
        refresh(state, index, opening.kind if state.kinds[opening.kind].free > 0 else CHEAPEST)
        if settled and state.routes[index].stops == at - first:
            state.routes[index].changed_at = 0
    return at


@kernel
def load(state: State, row: int, settled: bool) -> None:
    """Take a stored plan in hand. If it has one route too many, a random one is left out.

    The local search looks at a `settled` plan only where it is changed later.
    """
    clear(state)
    score, first = state.scores[row], 0
    dropped = below(state, score.vehicles) if score.vehicles > state.control.route_limit else NONE
    while first < score.length:
        if state.plans[row, first].route == dropped:
            first += 1
        else:
            first = copy_route(state, row, first, settled)
    if settled:
        for site in range(len(state.sites)):
            state.sites[site].changed_at = 0


@kernel
def harvest(state: State, route: Route) -> None:
    """Collect a feasible route, unless its customers were seen in an order as cheap."""
    control, visits = state.control, state.visits
    if control.harvested_stops + route.stops > len(state.harvest):
        return
    key, visit = scramble(np.uint64(len(state.sites) + route.kind)), route.start
    for _ in range(route.stops):
        visit = visits[visit].next
        key += scramble(np.uint64(visits[visit].site))
    seen = state.seen[int(key >> np.uint64(32)) % len(state.seen)]
    cost = true_cost(read(state.heads[route.end]), state.kinds[route.kind])
    if seen.key == key and cost >= seen.cost * (1 - NOISE):
        return
    seen.key, seen.cost, visit = key, cost, route.start
    for _ in range(route.stops):
        visit = visits[visit].next
        _write_stop(state, state.harvest[control.harvested_stops], visit, control.harvested_routes)
        control.harvested_stops += 1
    state.harvest_costs[control.harvested_routes] = cost
    control.harvested_routes += 1


@kernel
def take_note(state: State, score: Score, since: int) -> None:
    """Note the plan in hand, given its score, and its routes that changed `since` a time."""
    control, best = state.control, state.scores[BEST]
    for index in range(route_span(state)):
        route = state.routes[index]
        if route.stops and not route.violated and route.changed_at > since:
            harvest(state, route)
    if not score.feasible:
        return
    if score.cost < control.episode_cost * (1 - NOISE):
        control.episode_cost, control.improved_at = score.cost, control.iteration
    better = score.cost < best.cost * (1 - NOISE)
    if state.rules.vehicles_first and score.vehicles != best.vehicles:
        better = score.vehicles < best.vehicles
    if better or not best.feasible:
        store(state, BEST)
        control.best_at = control.iteration


@inlined
def may_go_on(state: State, until: int) -> bool:
    """Whether a slice of the search should run another iteration."""
    control, best = state.control, state.scores[BEST]
    arrived = best.feasible and best.vehicles <= control.vehicle_goal
    has_room = 2 * control.harvested_stops < len(state.harvest)
    return control.iteration < until and has_room and not arrived
