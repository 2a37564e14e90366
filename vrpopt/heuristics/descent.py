"""Local search: make improving moves until none is left."""

from vrpopt.chance import shuffle
from vrpopt.heuristics.balancing import relieve
from vrpopt.heuristics.moves import make_choice
from vrpopt.heuristics.neighbourhood import scan_pair
from vrpopt.heuristics.pricing import price
from vrpopt.heuristics.routes import assign, empty_route, reprice, route_span, total_cost
from vrpopt.heuristics.segments import read
from vrpopt.heuristics.splitting import resplit
from vrpopt.heuristics.state import NOISE, NONE, State, Visit
from vrpopt.heuristics.swap_star import swap_star
from vrpopt.jit import inlined, kernel

_NEIGHBOURS = 12
# Splitting and merging visits could undo each other for ever.
_MOST_PASSES = 50
# SWAP* is tried between routes that hold one of each other's closest few customers.
_SWAP_NEIGHBOURS = 5
# The work of SWAP* grows with the square of the stops, so longer routes get it only in a plan
# that beats the episode's best.
_SHORT_ROUTE = 8


@inlined
def _changed_at(state: State, visit: Visit) -> int:
    """When the visit last came to deserve a new look.

    In a feasible route that takes new arcs at the visit itself. This overlooks a few moves,
    and keeps the effort in proportion to the change.
    """
    route, site = state.routes[visit.route], state.sites[visit.site]
    return route.changed_at if route.violated or site.splittable else site.changed_at


@inlined
def _is_resting(state: State, visit: Visit, changed: Visit) -> bool:
    """Whether a visit has no turn coming, and had its last one before another visit changed."""
    if visit.route == NONE or changed.route == NONE:
        return False
    return _changed_at(state, visit) <= visit.tested_at < _changed_at(state, changed)


@kernel
def _scan_around(state: State, u: int, v: int, greedy: bool) -> None:
    """Weigh the moves that put `u` behind `v`, or before it if `v` begins its route."""
    scan_pair(state, u, v)
    before = state.visits[v].prev
    if state.visits[before].site == 0:
        scan_pair(state, u, before)
    if greedy and state.choice.found:
        make_choice(state)


@kernel
def scan_visit(state: State, u: int, neighbours: int, since: int, greedy: bool) -> None:
    """Weigh the moves that bring `u` to its neighbours, or to an empty route.

    The neighbours are skipped if `u` is unchanged `since` a time. With `greedy`, gains are taken
    at once, and neighbours that will have no turn of their own are also brought to `u`.
    """
    visits, routes, visit = state.visits, state.routes, state.visits[u]
    changed = _changed_at(state, visit) > since
    for rank in range(min(neighbours, state.neighbours.shape[1]) if changed else 0):
        site = state.sites[state.neighbours[visit.site, rank]]
        for v in range(site.first_visit, site.end_visit):
            other = visits[v]
            if other.route == NONE or v == u:
                continue
            _scan_around(state, u, v, greedy)
            if greedy and _is_resting(state, other, visit):
                _scan_around(state, v, u, True)
            if visit.route == NONE:
                return
    if routes[visit.route].changed_at > since:
        empty = empty_route(state)
        if empty != NONE:
            scan_pair(state, u, routes[empty].start)
            if greedy and state.choice.found:
                make_choice(state)


@kernel
def _swap_with_neighbours(state: State, index: int) -> None:
    route, control = state.routes[index], state.control
    since, route.swapped_at = route.swapped_at, control.clock
    control.marks += 1
    visit = state.visits[state.visits[route.start].next]
    while visit.site != 0:
        for rank in range(min(_SWAP_NEIGHBOURS, state.neighbours.shape[1])):
            near = state.visits[state.sites[state.neighbours[visit.site, rank]].first_visit]
            if near.route <= index or state.routes[near.route].mark == control.marks:
                continue
            if _changed_at(state, visit) > since or _changed_at(state, near) > since:
                state.routes[near.route].mark = control.marks
                if swap_star(state, index, near.route):
                    return
        visit = state.visits[visit.next]


@kernel
def _trade_vehicles(state: State, index: int) -> None:
    """Swap vehicles with any route where both gain together."""
    route = state.routes[index]
    for number in range(index):
        other = state.routes[number]
        if other.kind == NONE or other.kind == route.kind:
            continue
        traded = price(state, read(state.heads[route.end]), other.kind)
        traded += price(state, read(state.heads[other.end]), route.kind)
        if traded < (route.cost + other.cost) * (1 - NOISE):
            kind = route.kind
            assign(state, index, other.kind)
            assign(state, number, kind)
            state.control.clock += 1
            route.changed_at = other.changed_at = state.control.clock


@kernel
def descend(state: State) -> None:
    """Improve the plan in hand, at the present penalties, to a local optimum."""
    control, rules = state.control, state.rules
    reprice(state)
    shuffle(state, state.scan_order, len(state.scan_order))
    state.choice.found, state.choice.delta = False, 0.0
    for _ in range(_MOST_PASSES):
        for index in range(route_span(state) if rules.splitting else 0):
            while state.routes[index].violated and relieve(state, index):
                pass
        began = control.clock
        for u in state.scan_order:
            visit = state.visits[u]
            if visit.route != NONE and not control.halted:
                since, visit.tested_at = visit.tested_at, control.clock
                scan_visit(state, u, _NEIGHBOURS, since, True)
        if control.halted:
            return
        if control.clock > began:
            continue
        improved = False
        promising = total_cost(state) <= control.episode_cost * (1 - NOISE)
        for index in range(route_span(state)):
            route = state.routes[index]
            if route.stops and (promising or route.stops <= _SHORT_ROUTE) and not rules.windows:
                _swap_with_neighbours(state, index)
            if route.stops and rules.scarce_kinds:
                _trade_vehicles(state, index)
            improved |= route.changed_at > began
        for site in range(len(state.sites)):
            if state.sites[site].splittable:
                improved |= resplit(state, site)
        if not improved:
            return
