"""What a route costs, with a penalty for each rule that it breaks."""

import math

from vrpopt.heuristics.segments import Segment, larger, smaller
from vrpopt.heuristics.state import NONE, Kind, Score, State
from vrpopt.jit import inlined, kernel

# How far a penalty may move from its first value.
_LEAST_FACTOR, _MOST_FACTOR = 1e-3, 1e12


@inlined
def excess(value: float, limit: float, grain: float) -> float:
    return value - limit + grain if value > limit else 0.0


@inlined
def true_cost(route: Segment, kind: Kind) -> float:
    return kind.fixed_cost + kind.distance_cost * route.distance + kind.time_cost * route.duration


@inlined
def violations(state: State, route: Segment, kind: Kind) -> tuple[float, float, float, float]:
    """By how much the route breaks the rules on load, time, distance and stops."""
    grain = state.grain
    load = excess(route.peak, kind.capacity, grain.load)
    if not state.rules.limited:
        return load, 0.0, 0.0, 0.0
    late = excess(route.warp, 0.0, grain.time)
    time = late + excess(route.duration, kind.max_duration, grain.time)
    distance = excess(route.distance, kind.max_distance, grain.distance)
    stops = larger(route.stops - kind.max_stops, 0.0)
    return load, time, distance, stops + larger(float(state.rules.min_stops - route.stops), 0.0)


@inlined
def price(state: State, route: Segment, kind: int) -> float:
    vehicle, penalty = state.kinds[kind], state.penalty
    load, time, distance, stops = violations(state, route, vehicle)
    cost = true_cost(route, vehicle) + penalty.load * load
    if state.rules.limited:
        cost += penalty.time * time + penalty.distance * distance + penalty.stops * stops
    return cost


@inlined
def overload_price(state: State, rooms: tuple[float, float], shifted: float) -> float:
    """The least penalty of two routes once the first has handed deliveries to the second."""
    return state.penalty.load * (larger(-shifted - rooms[0], 0.0) + larger(shifted - rooms[1], 0.0))


@inlined
def idle_shortfall(state: State) -> float:
    """The stops that an empty route lacks: none, unless every vehicle must drive."""
    return float(state.rules.min_stops) if state.rules.exact_fleet else 0.0


@inlined
def cheapest(
    state: State, route: Segment, own: int, released: int, taken: int
) -> tuple[float, int]:
    """The least price and its vehicle type.

    Besides the free vehicles, the route may use its `own` and one that another route has
    `released`, but not the one that this other route has `taken`.
    """
    if route.stops == 0:
        return state.penalty.stops * idle_shortfall(state), NONE
    least, choice = math.inf, NONE
    for kind in range(len(state.kinds)):
        if state.kinds[kind].free + (kind == own) + (kind == released) > (kind == taken):
            cost = price(state, route, kind)
            if cost < least:
                least, choice = cost, kind
    return least, choice


@inlined
def penalised(state: State, score: Score) -> float:
    penalty = state.penalty
    cost = score.cost + penalty.load * score.load + penalty.time * score.time
    return cost + penalty.distance * score.distance + penalty.stops * score.stops


@kernel
def _scaled(weight: float, first: float, factor: float) -> float:
    return smaller(larger(weight * factor, _LEAST_FACTOR * first), _MOST_FACTOR * first)


@kernel
def adapt_penalties(state: State, score: Score, rise: float, fall: float) -> None:
    """Multiply the penalty of each rule that the plan breaks by `rise`, the others by `fall`."""
    penalty, first = state.penalty, state.first_penalty
    penalty.load = _scaled(penalty.load, first.load, rise if score.load else fall)
    penalty.time = _scaled(penalty.time, first.time, rise if score.time else fall)
    penalty.distance = _scaled(penalty.distance, first.distance, rise if score.distance else fall)
    penalty.stops = _scaled(penalty.stops, first.stops, rise if score.stops else fall)
