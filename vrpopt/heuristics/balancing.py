"""Relieve an overloaded route by passing deliveries along customers that routes share."""

from vrpopt.heuristics.routes import refresh
from vrpopt.heuristics.segments import smaller
from vrpopt.heuristics.splitting import DUST
from vrpopt.heuristics.state import NONE, Route, State
from vrpopt.jit import inlined, kernel


@inlined
def _room(state: State, route: Route) -> float:
    """What more a route can deliver; negative if it is overloaded."""
    capacity = state.kinds[route.kind].nominal_capacity
    room = capacity - state.visits[route.end].delivery_to
    return room if abs(room) > DUST * capacity else 0.0


@kernel
def _find_room(state: State, source: int) -> int:
    """The nearest route with room, breadth first. Each route notes the visits that lead to it."""
    visits, routes, control = state.visits, state.routes, state.control
    control.marks += 1
    routes[source].mark, routes[source].queued = control.marks, NONE
    index = last = source
    while index != NONE:
        giver = routes[index].start
        for _ in range(routes[index].stops):
            giver = visits[giver].next
            site = state.sites[visits[giver].site]
            for taker in range(site.first_visit, site.end_visit):
                number = visits[taker].route
                if number == NONE or routes[number].mark == control.marks:
                    continue
                route = routes[number]
                # With pickups on board, the place of a delivery in its route matters too.
                if visits[giver].delivery > 0 and visits[route.end].pickup_to == 0:
                    route.mark, route.queued = control.marks, NONE
                    route.giver, route.taker = giver, taker
                    if _room(state, route) > 0:
                        return number
                    routes[last].queued = number
                    last = number
        index = routes[index].queued
    return NONE


@kernel
def relieve(state: State, source: int) -> bool:
    """Pass as much of a route's overload as one chain takes. False if there is no such chain."""
    visits, routes = state.visits, state.routes
    amount = -_room(state, routes[source])
    target = _find_room(state, source) if amount > 0 else NONE
    if target == NONE:
        return False
    amount, index = smaller(amount, _room(state, routes[target])), target
    while index != source:
        giver = visits[routes[index].giver]
        amount, index = smaller(amount, giver.delivery), giver.route
    index = target
    while index != source:
        route = routes[index]
        visits[route.giver].delivery -= amount
        visits[route.taker].delivery += amount
        refresh(state, index, route.kind)
        index = visits[route.giver].route
    refresh(state, source, routes[source].kind)
    return True
