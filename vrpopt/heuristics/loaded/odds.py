"""Guess whether a route loads, so that the packer's time goes to those that may.

The guess is a logistic model of the fill, the customers and their order, which learns from each
answer of the packer's. It only steers the search: a route counts once it has been loaded.
"""

import math

from vrpopt.chance import uniform
from vrpopt.heuristics.loaded.state import Haul
from vrpopt.jit import inlined, kernel
from vrpopt.packing.fast.memory import is_loaded, look_up
from vrpopt.packing.fast.search import order_work
from vrpopt.packing.fast.state import Entry

# The loss in log-odds from an empty to a full hold.
_FILL_SLOPE = 25.0
# Likewise for the share of the hold that the best attempt has left over.
_SHORTFALL_SLOPE = 24.0
_LEARNING_RATE = 0.2
_THRESHOLD_SPREAD = 0.7
# Customers further apart in a route than this are taken not to hinder each other.
_REACH = 5
_MOST_FILL = 1 + 1e-9
_LEAST_CAUTION, _MOST_CAUTION = -30.0, 0.5
# No single call of the packer's should take more nanoseconds than these, at first and later.
_FIRST_WORK, _MOST_WORK = 3_000_000, 40_000_000
_MOST_EFFORT = 30_000


@inlined
def begin_question(haul: Haul, kind: int) -> None:
    haul.bay.control.kind, haul.bay.control.stops, haul.progress.fill = kind, 0, 0.0


@inlined
def add_stop(haul: Haul, site: int) -> None:
    control = haul.bay.control
    if haul.bay.owners[site].volume > 0:
        haul.bay.unloading[control.stops] = site
        control.stops += 1
        haul.progress.fill += haul.fills[control.kind, site]


@kernel
def add_between(haul: Haul, before: int, after: int, flip: bool) -> None:
    """Add the visits that lie strictly between two others, last first if `flip`."""
    visits = haul.state.visits
    index, stop = (visits[after].prev, before) if flip else (visits[before].next, after)
    while index != stop:
        add_stop(haul, visits[index].site)
        index = visits[index].prev if flip else visits[index].next


@inlined
def end_question(haul: Haul) -> None:
    unloading, last = haul.bay.unloading, haul.bay.control.stops - 1
    for at in range((last + 1) // 2 if haul.scales.collects else 0):
        unloading[at], unloading[last - at] = unloading[last - at], unloading[at]


@inlined
def plain_odds(haul: Haul, kind: int, fill: float, awkwardness: float) -> float:
    """The log-odds of a route, but for its order."""
    if fill > _MOST_FILL:
        return -math.inf
    return haul.trucks[kind].ease + _FILL_SLOPE * (haul.scales.usual_fill - fill) - awkwardness


@kernel
def _guess(haul: Haul) -> float:
    unloading, control = haul.bay.unloading, haul.bay.control
    awkwardness = 0.0
    for at in range(control.stops):
        awkwardness += haul.guests[unloading[at]].awkwardness
        for later in range(at + 1, min(at + 1 + _REACH, control.stops)):
            awkwardness += haul.friction[unloading[at], unloading[later]]
    return plain_odds(haul, control.kind, haul.progress.fill, awkwardness)


@kernel
def learn(haul: Haul, loaded: bool) -> None:
    """One step of gradient descent, on the answer to the question in hand."""
    bay, unloading = haul.bay, haul.bay.unloading
    surprise = loaded - 1 / (1 + math.exp(-_guess(haul)))
    haul.trucks[bay.control.kind].ease += 0.05 * surprise
    change = _LEARNING_RATE * surprise / bay.control.stops
    for at in range(bay.control.stops):
        haul.guests[unloading[at]].awkwardness -= change
        for later in range(at + 1, min(at + 1 + _REACH, bay.control.stops)):
            haul.friction[unloading[at], unloading[later]] -= change
            if bay.rules.flat or not bay.rules.ordered:
                haul.friction[unloading[later], unloading[at]] -= change


@kernel
def next_effort(haul: Haul, known: Entry) -> int:
    """How many orders the question in hand should get next: about as many as it has had."""
    bay, pieces = haul.bay, 0
    for at in range(bay.control.stops):
        owner = bay.owners[bay.unloading[at]]
        pieces += owner.end - owner.first
    if known.effort >= min(_MOST_EFFORT, 8 * 3.0**pieces):
        return 0
    work = order_work(bay, pieces)
    first = min(haul.scales.first_orders * pieces, 2 + _FIRST_WORK // work)
    return max(first, min(known.effort, _MOST_WORK // work))


@kernel
def odds(haul: Haul) -> float:
    """The log-odds that the question in hand loads, less for each doubling of its effort."""
    bay = haul.bay
    if bay.control.stops == 0:
        return math.inf
    if haul.progress.fill > _MOST_FILL:
        return -math.inf
    known = bay.entries[look_up(bay)]
    if is_loaded(known):
        return math.inf
    guess = _guess(haul)
    if known.key == 0:
        return guess if bay.control.stops > 1 else max(guess, _MOST_CAUTION)
    if next_effort(haul, known) == 0:
        return -math.inf
    doubt = 1.4 * math.log(1 + known.effort / 100) + _SHORTFALL_SLOPE * known.shortfall - 0.5
    return 0.7 * min(guess, 0.0) - doubt


@kernel
def draw_threshold(haul: Haul, caution: float) -> None:
    chance = 1e-9 + uniform(haul.state)
    spread = _THRESHOLD_SPREAD * math.log(chance / (1 + 2e-9 - chance))
    haul.progress.threshold = caution + spread


@kernel
def steered(caution: float, pace: float, share: float) -> float:
    """The caution after a step in which the packer has done this share of its due."""
    return min(max(caution + pace * (share - 1), _LEAST_CAUTION), _MOST_CAUTION)
