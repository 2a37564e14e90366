"""The moves that bring two visits together. A move is priced only if its distance leaves hope."""

import math

from vrpopt.heuristics.moves import Stretch, weigh_between, weigh_within
from vrpopt.heuristics.pricing import overload_price
from vrpopt.heuristics.state import State
from vrpopt.jit import kernel


@kernel
def _consider(
    state: State, within: bool, slack: float, change: float, a: Stretch, b: Stretch
) -> None:
    if state.rules.least_rate * change - slack < state.choice.delta:
        if within:
            weigh_within(state, a, b, change)
        else:
            weigh_between(state, a, b)


@kernel
def scan_pair(state: State, u: int, v: int) -> None:
    """Offer `state.choice` every move for the visits in ... p u x ... and ... q v y ...

    `u` serves a customer; `v` may also be the start of a route.
    """
    visits, d = state.visits, state.distances
    at_u, at_v = visits[u], visits[v]
    p, x, q, y = at_u.prev, at_u.next, at_v.prev, at_v.next
    at_x, at_y = visits[x], visits[y]
    sp, su, sx, sv, sy = visits[p].site, at_u.site, at_x.site, at_v.site, at_y.site
    route_u, route_v = state.routes[at_u.route], state.routes[at_v.route]
    within = at_u.route == at_v.route
    slack = route_u.slack if within else route_u.slack + route_v.slack
    load_u, load_v = visits[route_u.end].delivery_to, visits[route_v.end].delivery_to
    capacity = math.inf if within else state.rules.most_capacity
    rooms = capacity - load_u, capacity - load_v
    pu, ux, vy, vu, uy = d[sp, su], d[su, sx], d[sv, sy], d[sv, su], d[su, sy]
    only_u, after_v = Stretch(p, x, False), Stretch(v, y, False)

    # Move u behind v, or swap the two.
    hope = slack - overload_price(state, rooms, at_u.delivery)
    _consider(state, within, hope, d[sp, sx] - pu - ux + vu + uy - vy, only_u, after_v)
    sq = visits[q].site if sv else 0
    into_v = d[sq, su] - d[sq, sv] + d[sp, sv] - pu
    if sv:
        change = into_v + d[sv, sx] - ux + uy - vy
        hope = slack - overload_price(state, rooms, at_u.delivery - at_v.delivery)
        _consider(state, within, hope, change, only_u, Stretch(q, y, False))

    # Move u and x behind v in either order, or swap them with v, or with v and y.
    if sx:
        beyond = visits[at_x.next].site
        pair, onward, xy = Stretch(p, at_x.next, False), d[sx, beyond], d[sx, sy]
        lifted = d[sp, beyond] - pu - onward - vy
        both = at_u.delivery + at_x.delivery
        hope = slack - overload_price(state, rooms, both)
        _consider(state, within, hope, lifted + vu + xy, pair, after_v)
        change = lifted + d[sv, sx] + d[sx, su] - ux + uy
        _consider(state, within, hope, change, Stretch(p, at_x.next, True), after_v)
        if sv:
            change = into_v + d[sv, beyond] - onward + xy - vy
            hope = slack - overload_price(state, rooms, both - at_v.delivery)
            _consider(state, within, hope, change, pair, Stretch(q, y, False))
        if sv and sy:
            past = visits[at_y.next].site
            change = into_v + d[sy, beyond] - onward + d[sx, past] - d[sy, past]
            hope = slack - overload_price(state, rooms, both - at_v.delivery - at_y.delivery)
            _consider(state, within, hope, change, pair, Stretch(q, at_y.next, False))

    crossed = d[su, sv] + d[sx, sy] - ux - vy
    if within:
        # 2-opt: reverse x ... v.
        if at_x.position < at_v.position:
            change = crossed + at_v.reverse_distance_to - at_x.reverse_distance_to
            change -= at_v.distance_to - at_x.distance_to
            _consider(state, True, slack, change, Stretch(u, v, True), after_v)
        return

    # 2-opt*: v goes on to u, and p to y. Either route may vanish.
    saving = state.rules.least_fixed_cost
    tail_u, tail_v = Stretch(p, route_u.end, False), Stretch(v, route_v.end, False)
    hope = slack if sp or sy else slack + saving
    shifted = load_u - visits[p].delivery_to - (load_v - at_v.delivery_to)
    hope -= overload_price(state, rooms, shifted)
    _consider(state, False, hope, vu + d[sp, sy] - pu - vy, tail_u, tail_v)
    if not state.rules.windows:
        # Or u goes on to v and back along its route, and x is reached backwards from the depot.
        end = visits[route_u.end]
        change = crossed + at_v.reverse_distance_to - at_v.distance_to
        change += end.reverse_distance_to - at_x.reverse_distance_to
        change -= end.distance_to - at_x.distance_to
        tail_x, head_v = Stretch(u, route_u.end, True), Stretch(route_v.start, y, True)
        hope = slack if sx or sy else slack + saving
        hope -= overload_price(state, rooms, load_u - at_u.delivery_to - at_v.delivery_to)
        _consider(state, False, hope, change, tail_x, head_v)
