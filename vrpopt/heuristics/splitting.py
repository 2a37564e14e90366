"""Share a customer among routes. The amounts follow the room that the routes have left."""

import math

from vrpopt.chance import uniform
from vrpopt.heuristics.insertion import best_place, insert, insertion_cost
from vrpopt.heuristics.routes import (
    assign,
    empty_route,
    remove_customer,
    route_span,
    spare_visit,
    total_cost,
    visit_on,
)
from vrpopt.heuristics.segments import larger, smaller
from vrpopt.heuristics.state import CHEAPEST, NOISE, NONE, Offer, State
from vrpopt.jit import inlined, kernel

# How many further parts are planned when judging whether to split.
_LOOKAHEAD = 6
# Beyond this size, only the routes of a customer's neighbours are asked to share it.
_MOST_SITES_FOR_ALL_ROUTES = 120
# Less than this share of a load is float error.
DUST = 1e-13


@kernel
def _make_offer(state: State, offer: Offer, index: int, route: int, kind: int) -> None:
    """Price the stop alone, at the place that is best for the visit's full amounts."""
    visit, capacity = state.visits[index], state.kinds[kind].nominal_capacity
    _, offer.after = best_place(state, index, route, kind, math.inf)
    amounts = visit.delivery, visit.pickup
    visit.delivery = visit.pickup = 0.0
    offer.price = insertion_cost(state, index, offer.after, kind, math.inf)
    visit.delivery, visit.pickup = amounts
    before = beyond = state.heads[state.routes[route].end].peak
    if state.rules.ordered:
        head, tail = state.heads[offer.after], state.tails[state.visits[offer.after].next]
        before, beyond = head.peak + tail.delivery, tail.peak + head.pickup
    offer.delivery_room = capacity - before if capacity - before > DUST * capacity else 0.0
    offer.pickup_room = capacity - beyond if capacity - beyond > DUST * capacity else 0.0
    offer.kind, offer.taken, offer.bias = kind, False, 1 + uniform(state)
    offer.reusable = state.routes[route].stops == 0 and state.kinds[kind].free > 1


@kernel
def _mark_nearby_routes(state: State, site: int) -> int:
    state.control.marks += 1
    for rank in range(state.neighbours.shape[1]):
        neighbour = state.sites[state.neighbours[site, rank]]
        for index in range(neighbour.first_visit, neighbour.end_visit):
            if state.visits[index].route != NONE:
                state.routes[state.visits[index].route].mark = state.control.marks
    return state.control.marks


@kernel
def _collect_offers(state: State, site: int, delivery: float, pickup: float) -> int:
    """An offer from each route that does not visit the customer yet, and each free vehicle."""
    index, empty, count = spare_visit(state, site), empty_route(state), 0
    if index == NONE:
        return 0
    state.visits[index].delivery, state.visits[index].pickup = delivery, pickup
    everywhere = empty == NONE or len(state.sites) <= _MOST_SITES_FOR_ALL_ROUTES
    mark = NONE if everywhere else _mark_nearby_routes(state, site)
    for route in range(route_span(state)):
        asked = state.routes[route].stops > 0 and state.routes[route].mark >= mark
        if asked and visit_on(state, site, route) == NONE:
            _make_offer(state, state.offers[count], index, route, state.routes[route].kind)
            count += 1
    for kind in range(len(state.kinds)):
        if empty != NONE and state.kinds[kind].free > 0:
            _make_offer(state, state.offers[count], index, empty, kind)
            count += 1
    return count


@inlined
def _overload(state: State, offer: Offer, delivery: float, pickup: float) -> float:
    over = larger(delivery - offer.delivery_room, pickup - offer.pickup_room)
    return over + state.grain.load if over > DUST * state.kinds[offer.kind].capacity else 0.0


@kernel
def _next_part(
    state: State, count: int, delivery: float, pickup: float, eager: bool
) -> tuple[int, bool]:
    """The offer to take next, and whether it should take all that is left.

    Parts go to the offers with the lowest price per unit for as long as that makes the whole,
    with the rest given to one last offer, cheaper. If `eager`, a low price per unit is enough:
    such a split frees room that only later customers will use.
    """
    least, spent, first, whole = math.inf, 0.0, NONE, NONE
    split = False
    for depth in range(_LOOKAHEAD):
        part, best_rate = NONE, math.inf
        for number in range(count):
            offer = state.offers[number]
            if offer.taken:
                continue
            overload = _overload(state, offer, delivery, pickup)
            cost = spent + offer.price + state.penalty.load * overload
            if offer.reusable and overload:
                loads = math.ceil(larger(delivery, pickup) / offer.delivery_room)
                if spent + loads * offer.price < smaller(cost, least):
                    least, split = spent + loads * offer.price, True
                    whole = number if depth == 0 else first
            if cost < least:
                least, split, whole = cost, depth > 0, number if depth == 0 else first
            amount = smaller(delivery, offer.delivery_room) + smaller(pickup, offer.pickup_room)
            if overload and amount and offer.bias * offer.price / amount < best_rate:
                part, best_rate = number, offer.bias * offer.price / amount
        if part == NONE:
            break
        if eager and depth == 0 and best_rate * (delivery + pickup) < least:
            return part, False
        offer = state.offers[part]
        offer.taken, spent = not offer.reusable, spent + offer.price
        delivery -= smaller(delivery, offer.delivery_room)
        pickup -= smaller(pickup, offer.pickup_room)
        if depth == 0:
            first = part
    return whole, not split


@kernel
def _add_empty_calls(state: State, site: int) -> None:
    """A stop without goods pays if it gives a route its least number of stops, or a short cut."""
    while True:
        best, least = NONE, -NOISE * total_cost(state)
        for number in range(_collect_offers(state, site, 0.0, 0.0)):
            if state.offers[number].price < least:
                best, least = number, state.offers[number].price
        if best == NONE:
            return
        insert(state, site, state.offers[best].after, state.offers[best].kind, 0.0, 0.0)


@kernel
def insert_shared(state: State, site: int, eager: bool) -> None:
    """Serve a customer in as many visits as is cheapest."""
    customer = state.sites[site]
    delivery, pickup = customer.delivery, customer.pickup
    while True:
        count = _collect_offers(state, site, delivery, pickup)
        number, last = _next_part(state, count, delivery, pickup, eager)
        offer = state.offers[number]
        spare = min(customer.end_visit - customer.first_visit, state.control.route_limit)
        if last or customer.visits + 1 == spare:
            insert(state, site, offer.after, CHEAPEST, delivery, pickup)
            break
        delivered = smaller(delivery, offer.delivery_room)
        picked_up = smaller(pickup, offer.pickup_room)
        insert(state, site, offer.after, offer.kind, delivered, picked_up)
        delivery, pickup = delivery - delivered, pickup - picked_up
    hopeful = state.rules.exact_fleet
    for other in range(count):
        hopeful |= other != number and state.offers[other].price < 0
    if hopeful:
        _add_empty_calls(state, site)


@kernel
def resplit(state: State, site: int) -> bool:
    """Share a customer anew, and undo that if it costs more. True if it costs less."""
    customer, limit = state.sites[site], route_span(state)
    old, count, changed = total_cost(state), 0, False
    for index in range(customer.first_visit, customer.end_visit):
        visit = state.visits[index]
        if visit.route != NONE:
            saved = state.undo[count]
            saved.route, saved.delivery, saved.pickup = visit.prev, visit.delivery, visit.pickup
            changed |= state.routes[visit.route].changed_at > customer.resplit_at
            count += 1
    if not changed:
        return False
    for index in range(limit):
        route = state.routes[index]
        route.saved_kind, route.saved_changed_at = route.kind, route.changed_at
    customer.resplit_at = state.control.clock
    remove_customer(state, site)
    insert_shared(state, site, False)
    new = total_cost(state)
    if new < old * (1 - NOISE):
        return True
    worse = new > old * (1 + NOISE)
    if worse:
        remove_customer(state, site)
        for number in range(count):
            saved = state.undo[number]
            kind = state.routes[state.visits[saved.route].route].saved_kind
            insert(state, site, saved.route, kind, saved.delivery, saved.pickup)
    for index in range(limit):
        route = state.routes[index]
        route.changed_at = route.saved_changed_at
        if worse and route.kind != route.saved_kind:
            assign(state, index, route.saved_kind)
    return False
