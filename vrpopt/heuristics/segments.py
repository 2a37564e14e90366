"""Summaries of consecutive visits that join in constant time (Vidal and others, 2013 and 2014)."""

from typing import NamedTuple

from vrpopt.heuristics.state import State, StoredSegment
from vrpopt.jit import inlined, kernel


class Segment(NamedTuple):
    """`peak` is the highest load on board. `warp` is the time by which the visits are late.

    `duration` is the least possible, and holds for any start from `earliest` to `latest`.
    """

    first: int
    last: int
    stops: int
    distance: float
    delivery: float
    pickup: float
    peak: float
    duration: float
    warp: float
    earliest: float
    latest: float


@inlined
def larger(a: float, b: float) -> float:
    """`max` in one instruction: the built-in one also provides for NaN."""
    return a if a > b else b


@inlined
def smaller(a: float, b: float) -> float:
    return a if a < b else b


@inlined
def single(state: State, index: int) -> Segment:
    visit = state.visits[index]
    site = state.sites[visit.site]
    return Segment(
        visit.site,
        visit.site,
        1 if visit.site else 0,
        0.0,
        visit.delivery,
        visit.pickup,
        larger(visit.delivery, visit.pickup),
        site.service,
        0.0,
        site.opens,
        site.closes,
    )


@inlined
def join(state: State, a: Segment, b: Segment) -> Segment:
    travel = state.durations[a.last, b.first]
    elapsed = a.duration - a.warp + travel
    wait = larger(b.earliest - elapsed - a.latest, 0.0)
    warp = larger(a.earliest + elapsed - b.latest, 0.0)
    return Segment(
        a.first,
        b.last,
        a.stops + b.stops,
        a.distance + state.distances[a.last, b.first] + b.distance,
        a.delivery + b.delivery,
        a.pickup + b.pickup,
        larger(a.peak + b.delivery, b.peak + a.pickup),
        a.duration + travel + wait + b.duration,
        a.warp + warp + b.warp,
        larger(b.earliest - elapsed, a.earliest) - wait,
        smaller(b.latest - elapsed, a.latest) + warp,
    )


@inlined
def outline(
    state: State, stops: int, distance: float, delivery: float, pickup: float, service: float
) -> Segment:
    """A whole route from its sums: exact unless `rules.ordered`, and never too dear."""
    duration = state.rules.least_pace * distance + service if state.rules.ordered else 0.0
    peak = larger(delivery, pickup)
    return Segment(0, 0, stops, distance, delivery, pickup, peak, duration, 0.0, 0.0, 0.0)


@inlined
def read(stored: StoredSegment) -> Segment:
    return Segment(
        stored.first,
        stored.last,
        stored.stops,
        stored.distance,
        stored.delivery,
        stored.pickup,
        stored.peak,
        stored.duration,
        stored.warp,
        stored.earliest,
        stored.latest,
    )


@inlined
def write(stored: StoredSegment, segment: Segment) -> None:
    stored.first, stored.last, stored.stops = segment.first, segment.last, segment.stops
    stored.distance, stored.peak = segment.distance, segment.peak
    stored.delivery, stored.pickup = segment.delivery, segment.pickup
    stored.duration, stored.warp = segment.duration, segment.warp
    stored.earliest, stored.latest = segment.earliest, segment.latest


@kernel
def extend(state: State, segment: Segment, before: int, after: int, flip: bool) -> Segment:
    """Append the visits that lie strictly between two others, last first if `flip`."""
    visits = state.visits
    index, stop = (visits[after].prev, before) if flip else (visits[before].next, after)
    while index != stop:
        segment = join(state, segment, single(state, index))
        index = visits[index].prev if flip else visits[index].next
    return segment
