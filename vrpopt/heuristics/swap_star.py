"""SWAP* (Vidal, 2022): swap two routes' visits, each going to its best place in the other."""

import math

from vrpopt.heuristics.pricing import cheapest, overload_price
from vrpopt.heuristics.routes import detour, link, merge_repeats, refresh
from vrpopt.heuristics.segments import Segment, outline
from vrpopt.heuristics.state import CHEAPEST, NOISE, NONE, State
from vrpopt.jit import inlined, kernel


@kernel
def _rank_gaps(state: State, source: int, target: int) -> None:
    """Find each visit's three best gaps in the target: a removal spoils at most two."""
    visits, gaps, route = state.visits, state.gaps, state.routes[target]
    index = visits[state.routes[source].start].next
    while visits[index].site != 0:
        before, beyond = visits[visits[index].prev], visits[visits[index].next]
        bridge = state.distances[before.site, beyond.site]
        visits[index].saving = beyond.distance_to - before.distance_to - bridge
        for rank in range(3):
            gaps[index, rank].detour, gaps[index, rank].after = math.inf, route.start
        after = route.start
        while after != route.end:
            added, rank = detour(state, visits[index].site, after), 2
            if added < gaps[index, rank].detour:
                while rank and added < gaps[index, rank - 1].detour:
                    gaps[index, rank].detour = gaps[index, rank - 1].detour
                    gaps[index, rank].after = gaps[index, rank - 1].after
                    rank -= 1
                gaps[index, rank].detour, gaps[index, rank].after = added, after
            after = visits[after].next
        index = visits[index].next


@inlined
def _best_gap(state: State, coming: int, leaving: int) -> tuple[float, int]:
    """The change in the distance of `leaving`'s route, and the visit that `coming` follows."""
    gone, site = state.visits[leaving], state.visits[coming].site
    before, beyond = state.visits[gone.prev], state.visits[gone.next]
    bridge = state.distances[before.site, beyond.site]
    through = state.distances_into[site, before.site] + state.distances[site, beyond.site]
    least, after = through - bridge, gone.prev
    for rank in range(3):
        gap = state.gaps[coming, rank]
        if gap.after != leaving and gap.after != gone.prev:
            if gap.detour < least:
                least, after = gap.detour, gap.after
            break
    return least + bridge - (beyond.distance_to - before.distance_to), after


@inlined
def _outline_after(state: State, coming: int, leaving: int, change: float) -> Segment:
    new, gone = state.visits[coming], state.visits[leaving]
    end = state.visits[state.routes[gone.route].end]
    return outline(
        state,
        end.position - 1,
        end.distance_to + change,
        end.delivery_to - gone.delivery + new.delivery,
        end.pickup_to - gone.pickup + new.pickup,
        end.service_to - state.sites[gone.site].service + state.sites[new.site].service,
    )


@kernel
def _swap(state: State, u: int, after_u: int, v: int, after_v: int) -> None:
    """Put u and v behind the given visits of each other's route."""
    visits = state.visits
    route_u, route_v = visits[u].route, visits[v].route
    for index in (u, v):
        link(state, visits[index].prev, visits[index].next)
    for index, after in ((u, after_u), (v, after_v)):
        link(state, index, visits[after].next)
        link(state, after, index)
    for route in (route_u, route_v):
        refresh(state, route, CHEAPEST)


@kernel
def swap_star(state: State, a: int, b: int) -> bool:
    """Make the best swap between two routes, if it lowers the cost."""
    visits, route_a, route_b = state.visits, state.routes[a], state.routes[b]
    _rank_gaps(state, a, b)
    _rank_gaps(state, b, a)
    old, slack = route_a.cost + route_b.cost, route_a.slack + route_b.slack
    least, best = -NOISE * old, (NONE, NONE, NONE, NONE)
    capacity = state.rules.most_capacity
    rooms = capacity - visits[route_a.end].delivery_to, capacity - visits[route_b.end].delivery_to
    u = visits[route_a.start].next
    while u != route_a.end:
        v = visits[route_b.start].next
        while v != route_b.end:
            shifted = visits[u].delivery - visits[v].delivery
            hope = slack - overload_price(state, rooms, shifted)
            # Even if both insertions were free, the swap would not pay.
            if -state.rules.least_rate * (visits[u].saving + visits[v].saving) - hope >= least:
                v = visits[v].next
                continue
            change_a, after_v = _best_gap(state, v, u)
            change_b, after_u = _best_gap(state, u, v)
            if state.rules.least_rate * (change_a + change_b) - hope < least:
                whole = _outline_after(state, v, u, change_a)
                new_a, kind = cheapest(state, whole, route_a.kind, NONE, NONE)
                whole = _outline_after(state, u, v, change_b)
                new_b, _ = cheapest(state, whole, route_b.kind, route_a.kind, kind)
                if new_a + new_b - old < least:
                    least, best = new_a + new_b - old, (u, after_u, v, after_v)
            v = visits[v].next
        u = visits[u].next
    u, after_u, v, after_v = best
    if u == NONE:
        return False

    # Outlines can be too hopeful, so the swap stays only if the routes confirm the gain.
    home_u, home_v = visits[u].prev, visits[v].prev
    kind_a, kind_b = route_a.kind, route_b.kind
    stamps = route_a.changed_at, route_b.changed_at
    _swap(state, u, after_u, v, after_v)
    if route_a.cost + route_b.cost >= old * (1 - NOISE):
        _swap(state, u, home_u, v, home_v)
        refresh(state, a, kind_a)
        refresh(state, b, kind_b)
        route_a.changed_at, route_b.changed_at = stamps
        return False
    if state.rules.splitting:
        merge_repeats(state, a)
        merge_repeats(state, b)
    return True
