"""List the elementary routes within a reduced cost (Baldacci, Christofides and Mingozzi).

Only labels with the same customers, last node and key are compared, and by their true cost, so no
set of customers is lost. A label that is back at the depot is its set's cheapest route.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.chance import scramble
from vrpopt.exact.kernels.bits import Words, wide
from vrpopt.exact.kernels.extension import arrive, can_finish
from vrpopt.exact.kernels.state import DONE, FULL, NONE, RUNNING, Side
from vrpopt.jit import by_reference, entry, inlined, kernel
from vrpopt.problem.matrices import Flags, Floats, Ints
from vrpopt.records import Table


class Path:
    """What a label holds besides its reduced cost, resources and bits."""

    key: np.uint64
    paid: float  # without the cost of time if waiting matters, until it is back at the depot
    driving: float  # the time taken without any waiting
    leave_by: float  # the latest departure from the depot
    rival: np.int32  # the next label that this one is compared with
    beaten: bool


class Waiting:
    clock: int  # the resource that is the time of day; NONE if waiting does not matter
    max_duration: float
    time_cost: float


class Listing(NamedTuple):
    side: Side
    paths: Table[Path]
    slots: NDArray[np.int32]  # a hash table of the first of each group of rivals
    leaving: Ints  # the arcs, grouped by tail
    first_leaving: Ints
    arc_costs: Floats
    arc_keys: Words
    order_matters: Flags  # for each resource; the others follow from the set of customers
    latest: Floats
    waiting: Waiting


@inlined
def _follow(listing: Listing, parent: int, arc: int) -> bool:
    """Complete the draft. False if it takes too long, with its waiting."""
    side, waiting = listing.side, listing.waiting
    draft = side.control.made
    old, new, node = listing.paths[parent], listing.paths[draft], side.labels[draft].node
    new.key, new.paid = old.key + listing.arc_keys[arc], old.paid + listing.arc_costs[arc]
    new.rival, new.beaten = np.int32(NONE), False
    if waiting.clock == NONE:
        return True
    new.driving = old.driving + side.graph.use[arc, waiting.clock]
    new.leave_by = min(old.leave_by, max(listing.latest[node] - new.driving, 0.0))
    duration = max(new.driving, side.used[draft, waiting.clock] - new.leave_by)
    if node == 0:
        new.paid += waiting.time_cost * duration
    return bool(duration <= waiting.max_duration)


@kernel
def _dominates(listing: Listing, first: int, second: int) -> bool:
    one, two, used = listing.paths[first], listing.paths[second], listing.side.used
    if one.paid > two.paid or listing.side.labels[first].node == 0:
        return one.paid <= two.paid
    for resource in range(used.shape[1]):
        if listing.order_matters[resource] and used[first, resource] > used[second, resource]:
            return False
    in_time = one.driving <= two.driving and one.leave_by >= two.leave_by
    return listing.waiting.clock == NONE or in_time


@kernel
def _slot_of_draft(listing: Listing) -> int:
    """Where the draft's rivals are listed, or would be."""
    side, mask = listing.side, len(listing.slots) - 1
    draft = side.control.made
    key, node = listing.paths[draft].key, side.labels[draft].node
    slot = wide(scramble(key + np.uint64(node)) >> np.uint64(20)) & mask
    while listing.slots[slot] != NONE:
        other = listing.slots[slot]
        same = listing.paths[other].key == key and side.labels[other].node == node
        for word in range(side.graph.layout.visit_words if same else 0):
            same &= side.bits[other, word] == side.bits[draft, word]
        if same:
            break
        slot = (slot + 1) & mask
    return slot


@kernel
def _keep_unless_dominated(listing: Listing) -> None:
    control, slot = listing.side.control, _slot_of_draft(listing)
    rival = wide(listing.slots[slot])
    while rival != NONE:
        other = listing.paths[rival]
        if not other.beaten and _dominates(listing, rival, control.made):
            return
        # Labels are extended in order of length, so a beaten one has no children yet.
        other.beaten |= _dominates(listing, control.made, rival)
        rival = wide(other.rival)
    listing.paths[control.made].rival, listing.slots[slot] = listing.slots[slot], control.made
    control.made += 1


@entry
def list_routes(whole_listing: Listing, whole_other: Side, effort: int) -> int:
    """Extend the labels in order, from `control.found` on, for about so much work."""
    listing, other = by_reference(whole_listing), by_reference(whole_other)
    side = listing.side
    control, pause = side.control, side.control.work + effort
    while control.work < pause:
        if control.found == control.made:
            return DONE
        if control.made + len(side.shelves) >= len(side.labels):
            return FULL
        parent, node = control.found, side.labels[control.found].node
        control.found += 1
        if listing.paths[parent].beaten or (node == 0 and side.labels[parent].parent != NONE):
            continue
        for at in range(listing.first_leaving[node], listing.first_leaving[node + 1]):
            arc = listing.leaving[at]
            control.work += 4
            head = side.graph.arcs[arc].head
            if side.bits[parent, head >> 6] & side.graph.flip[head, head >> 6]:
                continue
            if can_finish(side, other, parent, arc, control.most_cost):
                arrive(side)
                if _follow(listing, parent, arc):
                    _keep_unless_dominated(listing)
    return RUNNING
