"""The steps that every search over labels is made of. Each works on the draft label."""

import math

import numpy as np

from vrpopt.exact.kernels.bits import after_paying, penalty_of, wide
from vrpopt.exact.kernels.state import BUCKETS, NONE, Side
from vrpopt.jit import inlined, kernel


@inlined
def bucket_of(side: Side, amount: float) -> int:
    return wide(min(max(amount / side.graph.limits[0], 0.0) * BUCKETS, BUCKETS - 1))


@inlined
def reach_of(side: Side, parent: int, arc: int) -> float:
    """The first resource at the arc's head, or less where it is a peak load."""
    return float(max(side.used[parent, 0] + side.graph.use[arc, 0], side.graph.floor[arc, 0]))


@inlined
def cross(side: Side, parent: int, arc: int) -> bool:
    """Draft a label's way along an arc, up to the head's door. False if a resource runs out."""
    graph, draft, used = side.graph, side.control.made, side.used
    for resource in range(used.shape[1]):
        amount = max(used[parent, resource] + graph.use[arc, resource], graph.floor[arc, resource])
        if amount > graph.ceiling[arc, resource]:
            return False
        used[draft, resource] = amount
    peak, aboard = graph.layout.peak, graph.layout.aboard
    used[draft, peak] = max(used[draft, peak], used[draft, aboard])
    for word in range(side.bits.shape[1]):
        side.bits[draft, word] = side.bits[parent, word] & graph.keep[arc, word]
    label = side.labels[draft]
    label.cost = side.labels[parent].cost + graph.arcs[arc].cost
    label.node, label.parent, label.next = graph.arcs[arc].head, np.int32(parent), np.int32(NONE)
    return True


@inlined
def arrive(side: Side) -> bool:
    """Let the draft visit its node. False if it remembers having been there."""
    graph, draft = side.graph, side.control.made
    label = side.labels[draft]
    for word in range(side.bits.shape[1]):
        flip = graph.flip[label.node, word]
        label.cost += penalty_of(side.bits[draft, word] & flip, graph.penalties, word)
        side.bits[draft, word] ^= flip
    return label.cost < math.inf


@inlined
def least_completion(side: Side, other: Side, parent: int, arc: int) -> float:
    """A quick bound on the cost of any route that goes on from a label along an arc."""
    link = side.graph.arcs[arc]
    bucket = bucket_of(other, side.graph.limits[0] - reach_of(side, parent, arc))
    return float(side.labels[parent].cost + link.cost + other.least[link.head, bucket])


@kernel
def find_partner(side: Side, other: Side, most_cost: float, cheapest: bool) -> tuple[int, float]:
    """A label of the other side that completes the crossed draft to a route within the cost.

    Returns it, or NONE, and the route's cost.
    """
    draft, limits, penalties = side.control.made, side.graph.limits, side.graph.penalties
    label, partner = side.labels[draft], NONE
    node, room = label.node, most_cost - label.cost
    for bucket in range(bucket_of(other, limits[0] - side.used[draft, 0]), -1, -1):
        if other.least[node, bucket] > room:
            break
        for at in range(other.bucket_starts[node, bucket], other.bucket_starts[node, bucket + 1]):
            entry = other.bucketed[at]
            left = room - entry.cost
            if left < 0:
                break
            side.control.work += 1
            for word in range(side.bits.shape[1]):
                shared = side.bits[draft, word] & other.bits[entry.label, word]
                left = after_paying(left, shared, penalties, word)
            fits = left >= 0
            for resource in range(other.used.shape[1] if fits else 0):
                total = side.used[draft, resource] + other.used[entry.label, resource]
                fits &= total <= limits[resource]
            if fits:
                partner, room = wide(entry.label), room - left
                if not cheapest:
                    return partner, label.cost + room
    return partner, label.cost + room


@inlined
def can_finish(side: Side, other: Side, parent: int, arc: int, most_cost: float) -> bool:
    """Cross an arc, if some route that goes on along it is within the cost."""
    return (
        least_completion(side, other, parent, arc) <= most_cost
        and cross(side, parent, arc)
        and find_partner(side, other, most_cost, False)[0] != NONE
    )
