"""The compiled search that lists every set of customers that one route can serve.

A label is a path from the depot. Only labels with the same customers and the same last node are
compared, so no set is lost. A label that is back at the depot is its set's cheapest route.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.jit import by_reference, entry, inlined, kernel
from vrpopt.problem.matrices import Floats
from vrpopt.tables import Table

NONE = -1
RUNNING, DONE, FULL = range(3)


class Node:
    delivery: float
    pickup: float
    volume: float
    earliest: float
    latest: float
    # The least that the way back to the depot takes.
    distance_home: float
    time_home: float
    surcharge_home: float
    key: np.uint64


class Vehicle:
    """Limits include the checker's tolerance."""

    capacity: float
    room: float
    max_distance: float
    max_duration: float
    grace: float  # how late the checker lets a vehicle be
    min_stops: int
    max_stops: int
    fixed_cost: float
    distance_cost: float
    time_cost: float
    # A plan whose arcs have higher reduced costs than this cannot beat the best one.
    max_surcharge: float
    arrival_matters: bool
    duration_matters: bool
    can_wait: bool


class Label:
    key: np.uint64
    last: np.int16
    stops: np.int16
    parent: np.int32
    rival: np.int32  # the next label with the same customers and last node
    beaten: bool
    delivery: float
    pickup: float
    peak: float  # the highest load so far, with all of the path's deliveries aboard at first
    volume: float
    distance: float  # at the depot: the route's cost
    driving: float  # the time taken without any waiting
    ready: float  # the earliest start of service
    leave_by: float  # the latest departure from the depot
    surcharge: float


class Cursor:
    extended: int
    made: int


class Search(NamedTuple):
    distances: Floats
    steps: Floats
    surcharges: Floats  # infinite where the arc cannot be used
    nodes: Table[Node]
    vehicle: Vehicle
    labels: Table[Label]
    sets: NDArray[np.uint64]  # [label, word]
    slots: NDArray[np.int32]  # a hash table of the first label of each set and last node
    cursor: Cursor


@inlined
def _visits(search: Search, label: int, node: int) -> bool:
    return bool(search.sets[label, node >> 6] >> np.uint64(node & 63) & np.uint64(1))


@inlined
def _draft(search: Search, parent: int, node: int) -> bool:
    """Write the extension of a label into the next free row; say whether it is feasible."""
    vehicle, place = search.vehicle, search.nodes[node]
    old, new = search.labels[parent], search.labels[search.cursor.made]
    new.surcharge = old.surcharge + search.surcharges[old.last, node]
    if not new.surcharge + place.surcharge_home <= vehicle.max_surcharge:
        return False
    new.delivery, new.pickup = old.delivery + place.delivery, old.pickup + place.pickup
    new.peak, new.volume = max(old.peak + place.delivery, new.pickup), old.volume + place.volume
    if new.peak > vehicle.capacity or new.volume > vehicle.room:
        return False
    step = search.steps[old.last, node]
    new.distance = old.distance + search.distances[old.last, node]
    new.driving, new.ready = old.driving + step, max(old.ready + step, place.earliest)
    new.leave_by = min(old.leave_by, max(place.latest - new.driving, 0.0))
    duration = max(new.driving, new.ready - new.leave_by)
    if (
        new.ready > place.latest + vehicle.grace
        or duration + place.time_home > vehicle.max_duration
    ):
        return False
    if new.distance + place.distance_home > vehicle.max_distance:
        return False
    if node == 0:
        new.distance *= vehicle.distance_cost
        new.distance += vehicle.fixed_cost + vehicle.time_cost * duration
    new.key, new.last, new.stops = old.key ^ place.key, np.int16(node), np.int16(old.stops + 1)
    new.parent, new.rival, new.beaten = np.int32(parent), np.int32(NONE), False
    for word in range(search.sets.shape[1]):
        search.sets[search.cursor.made, word] = search.sets[parent, word]
    if node:
        search.sets[search.cursor.made, node >> 6] |= np.uint64(1) << np.uint64(node & 63)
    return True


@inlined
def _dominates(vehicle: Vehicle, first: Label, second: Label) -> bool:
    if first.distance > second.distance:
        return False
    if first.last == 0:
        return True
    if first.peak > second.peak or (vehicle.arrival_matters and first.ready > second.ready):
        return False
    leaves_in_time = first.leave_by >= second.leave_by or not vehicle.can_wait
    return not vehicle.duration_matters or (first.driving <= second.driving and leaves_in_time)


@kernel
def _slot_of(search: Search, label: int) -> int:
    """Where the labels with this one's customers and last node are listed, or would be."""
    new, mask = search.labels[label], len(search.slots) - 1
    slot = int((new.key + search.nodes[int(new.last)].key) >> np.uint64(20)) & mask
    while search.slots[slot] != NONE:
        other = search.slots[slot]
        same = search.labels[other].key == new.key and search.labels[other].last == new.last
        for word in range(search.sets.shape[1] if same else 0):
            same &= search.sets[other, word] == search.sets[label, word]
        if same:
            break
        slot = (slot + 1) & mask
    return slot


@kernel
def _keep_unless_dominated(search: Search) -> None:
    made = search.cursor.made
    slot, new, spare = _slot_of(search, made), search.labels[made], NONE
    rival = int(search.slots[slot])
    while rival != NONE:
        other = search.labels[rival]
        if not other.beaten and _dominates(search.vehicle, other, new):
            return
        if other.beaten or _dominates(search.vehicle, new, other):
            other.beaten, spare = True, rival
        rival = int(other.rival)
    if spare == NONE:
        new.rival, search.slots[slot] = search.slots[slot], made
        search.cursor.made += 1
    else:
        # Labels are extended in order of length, so the beaten one has no children yet.
        new.rival = search.labels[spare].rival
        search.labels[spare] = new  # type: ignore[index]


@entry
def extend_labels(whole_search: Search, most: int) -> int:
    """Extend up to so many labels by every node."""
    search = by_reference(whole_search)
    cursor, vehicle, size = search.cursor, search.vehicle, len(search.nodes)
    for _ in range(most):
        if cursor.extended == cursor.made:
            return DONE
        if cursor.made + size >= len(search.labels):
            return FULL
        parent = cursor.extended
        label = search.labels[parent]
        cursor.extended += 1
        if label.beaten or (label.last == 0 and parent):
            continue
        first = 0 if label.stops >= vehicle.min_stops else 1
        for node in range(first, size if label.stops < vehicle.max_stops else 1):
            if not _visits(search, parent, node) and _draft(search, parent, node):
                _keep_unless_dominated(search)
    return RUNNING
