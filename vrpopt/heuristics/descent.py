"""Local search: make improving moves until none is left."""

from vrpopt.heuristics.chance import shuffle
from vrpopt.heuristics.moves import make_choice
from vrpopt.heuristics.neighbourhood import scan_pair
from vrpopt.heuristics.pricing import price
from vrpopt.heuristics.routes import assign, empty_route, reprice
from vrpopt.heuristics.segments import read
from vrpopt.heuristics.splitting import resplit
from vrpopt.heuristics.state import NOISE, NONE, State
from vrpopt.heuristics.swap_star import swap_star
from vrpopt.jit import kernel

# Splitting and merging visits could undo each other for ever.
_MOST_PASSES = 50
# SWAP* is tried between routes that hold one of each other's closest few customers.
_SWAP_NEIGHBOURS = 5


@kernel
def scan_visit(state: State, u: int, neighbours: int, since: int, greedy: bool) -> None:
    """Weigh the moves that bring `u` to its neighbours, or to an empty route.

    Pairs of routes unchanged `since` a time are skipped. With `greedy`, gains are taken at once.
    """
    visits, routes, visit = state.visits, state.routes, state.visits[u]
    for rank in range(min(neighbours, state.neighbours.shape[1])):
        site = state.sites[state.neighbours[visit.site, rank]]
        for v in range(site.first_visit, site.end_visit):
            other = visits[v]
            if other.route == NONE or v == u:
                continue
            if routes[visit.route].changed_at <= since and routes[other.route].changed_at <= since:
                continue
            scan_pair(state, u, v)
            if visits[other.prev].site == 0:
                scan_pair(state, u, other.prev)
            if greedy and state.choice.found:
                make_choice(state)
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
            other = state.visits[state.sites[state.neighbours[visit.site, rank]].first_visit].route
            if other <= index or state.routes[other].mark == control.marks:
                continue
            state.routes[other].mark = control.marks
            changed = max(route.changed_at, state.routes[other].changed_at) > since
            if changed and swap_star(state, index, other):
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
        began = control.clock
        for u in state.scan_order:
            visit = state.visits[u]
            if visit.route != NONE:
                since, visit.tested_at = visit.tested_at, control.clock
                scan_visit(state, u, len(state.sites), since, True)
        if control.clock > began:
            continue
        improved = False
        for index in range(control.route_limit):
            route = state.routes[index]
            if route.stops and not rules.windows:
                _swap_with_neighbours(state, index)
            if route.stops and rules.scarce_kinds:
                _trade_vehicles(state, index)
            improved |= route.changed_at > began
        for site in range(len(state.sites)):
            if state.sites[site].splittable:
                improved |= resplit(state, site)
        if not improved:
            return
