"""Price and make an exchange of two stretches of visits: the one shape of every basic move."""

from typing import NamedTuple

from vrpopt.chance import below
from vrpopt.heuristics.pricing import cheapest
from vrpopt.heuristics.routes import link, merge_repeats, refresh
from vrpopt.heuristics.segments import Segment, extend, join, outline, read
from vrpopt.heuristics.state import NOISE, NONE, State
from vrpopt.jit import inlined, kernel

_LEAST_TENURE, _TENURE_SPREAD = 5, 10


class Stretch(NamedTuple):
    """The visits strictly between two others, if any. With `flip` they move in reverse."""

    before: int
    after: int
    flip: bool


@inlined
def _outline_with(state: State, hole: Stretch, filling: Stretch) -> Segment:
    """The outline of a route in which one stretch is replaced by another route's."""
    visits = state.visits
    before, after = visits[hole.before], visits[hole.after]
    dropped, end = visits[after.prev], visits[state.routes[before.route].end]
    base = visits[filling.before]
    first, last = visits[base.next], visits[visits[filling.after].prev]
    added = last.position - base.position
    distance = before.distance_to + (end.distance_to - after.distance_to)
    if added == 0:
        distance += state.distances[before.site, after.site]
    elif filling.flip:
        distance += last.reverse_distance_to - first.reverse_distance_to
        distance += state.distances[before.site, last.site]
        distance += state.distances[first.site, after.site]
    else:
        distance += last.distance_to - first.distance_to
        distance += state.distances[before.site, first.site]
        distance += state.distances[last.site, after.site]
    stops = end.position - 1 - (dropped.position - before.position) + added
    delivery = end.delivery_to - dropped.delivery_to + before.delivery_to
    pickup = end.pickup_to - dropped.pickup_to + before.pickup_to
    service = end.service_to - dropped.service_to + before.service_to
    return outline(
        state,
        stops,
        distance,
        delivery + (last.delivery_to - base.delivery_to),
        pickup + (last.pickup_to - base.pickup_to),
        service + (last.service_to - base.service_to),
    )


@kernel
def _route_with(state: State, hole: Stretch, filling: Stretch) -> Segment:
    route, rest = read(state.heads[hole.before]), hole.after
    to_depot = state.visits[hole.after].site == 0 and state.visits[filling.after].site == 0
    if to_depot and not filling.flip:
        rest = state.visits[filling.before].next
    else:
        route = extend(state, route, filling.before, filling.after, filling.flip)
    return join(state, route, read(state.tails[rest]))


@kernel
def _reordered(state: State, early: Stretch, late: Stretch) -> Segment:
    route = extend(state, read(state.heads[early.before]), late.before, late.after, late.flip)
    visits = state.visits
    route = extend(state, route, visits[early.after].prev, visits[late.before].next, False)
    route = extend(state, route, early.before, early.after, early.flip)
    return join(state, route, read(state.tails[late.after]))


@inlined
def _adds_tabu_arc(state: State, hole: Stretch, filling: Stretch) -> bool:
    visits, until, now = state.visits, state.tabu_until, state.control.iteration
    before, after = visits[hole.before].site, visits[hole.after].site
    if visits[filling.before].next == filling.after:
        return bool(until[before, after] > now)
    first, last = visits[visits[filling.before].next].site, visits[visits[filling.after].prev].site
    if filling.flip:
        first, last = last, first
    return bool(until[before, first] > now or until[last, after] > now)


@kernel
def _choose(
    state: State, a: Stretch, b: Stretch, old: float, new: float, kinds: tuple[int, int]
) -> None:
    """Keep the exchange if it is the best so far, changes the cost, and is not tabu."""
    choice, control, delta = state.choice, state.control, new - old
    if delta >= choice.delta or abs(delta) <= NOISE * old:
        return
    restricted = control.tabu_active and delta >= control.aspiration
    if restricted and (_adds_tabu_arc(state, a, b) or _adds_tabu_arc(state, b, a)):
        return
    choice.delta, choice.found = delta, True
    choice.before_a, choice.after_a, choice.flip_a = a
    choice.before_b, choice.after_b, choice.flip_b = b
    choice.kind_a, choice.kind_b = kinds


@kernel
def weigh_between(state: State, a: Stretch, b: Stretch) -> None:
    """Offer `state.choice` the exchange of stretches of two routes."""
    route_a = state.routes[state.visits[a.before].route]
    route_b = state.routes[state.visits[b.before].route]
    old, ordered = route_a.cost + route_b.cost, state.rules.ordered
    new_a, kind_a = cheapest(state, _outline_with(state, a, b), route_a.kind, NONE, NONE)
    taken = NONE if ordered else kind_a
    new_b, kind_b = cheapest(state, _outline_with(state, b, a), route_b.kind, route_a.kind, taken)
    if new_a + new_b - old >= state.choice.delta:
        return
    if ordered:
        new_a, kind_a = cheapest(state, _route_with(state, a, b), route_a.kind, NONE, NONE)
        if new_a + new_b - old >= state.choice.delta:
            return
        whole = _route_with(state, b, a)
        new_b, kind_b = cheapest(state, whole, route_b.kind, route_a.kind, kind_a)
    _choose(state, a, b, old, new_a + new_b, (kind_a, kind_b))


@kernel
def weigh_within(state: State, a: Stretch, b: Stretch, change: float) -> None:
    """Offer `state.choice` an exchange in one route that changes its distance by `change`."""
    visits = state.visits
    if visits[a.before].position > visits[b.before].position:
        a, b = b, a
    if visits[a.after].position > visits[b.before].position:
        return
    route = state.routes[visits[a.before].route]
    end = visits[route.end]
    distance = end.distance_to + change
    whole = outline(state, route.stops, distance, end.delivery_to, end.pickup_to, end.service_to)
    new, kind = cheapest(state, whole, route.kind, NONE, NONE)
    if new - route.cost >= state.choice.delta:
        return
    if state.rules.ordered:
        new, kind = cheapest(state, _reordered(state, a, b), route.kind, NONE, NONE)
    _choose(state, a, b, route.cost, new, (kind, kind))


@kernel
def _lift(state: State, stretch: Stretch) -> tuple[int, int]:
    """The first and last visit of a stretch, after flipping its inner links if it asks."""
    first, last = state.visits[stretch.before].next, state.visits[stretch.after].prev
    if first == stretch.after:
        return NONE, NONE
    if not stretch.flip:
        return first, last
    index = first
    while index != stretch.after:
        visit = state.visits[index]
        index = visit.next
        visit.next, visit.prev = visit.prev, index
    return last, first


@kernel
def _fill(state: State, hole: Stretch, ends: tuple[int, int]) -> None:
    if ends[0] == NONE:
        link(state, hole.before, hole.after)
    else:
        link(state, hole.before, ends[0])
        link(state, ends[1], hole.after)


@kernel
def make_choice(state: State) -> None:
    """Make the exchange that `state.choice` holds."""
    choice = state.choice
    a = Stretch(choice.before_a, choice.after_a, choice.flip_a)
    b = Stretch(choice.before_b, choice.after_b, choice.flip_b)
    route_a, route_b = state.visits[a.before].route, state.visits[b.before].route
    from_a, from_b = _lift(state, a), _lift(state, b)
    _fill(state, a, from_b)
    _fill(state, b, from_a)
    refresh(state, route_a, choice.kind_a)
    if route_a != route_b:
        refresh(state, route_b, choice.kind_b)
        if state.rules.splitting:
            merge_repeats(state, route_a)
            merge_repeats(state, route_b)
    choice.found, choice.delta = False, 0.0


@kernel
def forbid_cut_arcs(state: State) -> None:
    """The arcs that the chosen move removes may not come back for a while."""
    choice, visits = state.choice, state.visits
    until = state.control.iteration + _LEAST_TENURE + below(state, _TENURE_SPREAD + 1)
    last_a, last_b = visits[choice.after_a].prev, visits[choice.after_b].prev
    for index in (choice.before_a, last_a, choice.before_b, last_b):
        first, second = visits[index].site, visits[visits[index].next].site
        if first != second:
            state.tabu_until[first, second] = state.tabu_until[second, first] = until
