"""Join the labels of the two directions: to find routes, and to find the arcs that none needs."""

import math

import numpy as np

from vrpopt.exact.kernels.bits import wide
from vrpopt.exact.kernels.extension import (
    can_finish,
    cross,
    find_partner,
    least_completion,
    reach_of,
)
from vrpopt.exact.kernels.state import BUCKETS, DONE, NONE, RUNNING, Side
from vrpopt.jit import by_reference, entry
from vrpopt.problem.matrices import Floats
from vrpopt.records import Table

# A route is not worth reporting beside one whose reduced cost is so many times as negative.
_OUTCLASSED = 8


class Join:
    cost: float
    forward: np.int32
    backward: np.int32


@entry
def join_labels(whole_side: Side, whole_other: Side, joins: Table[Join], effort: int) -> int:
    """List routes of negative cost, each at the arc where it passes the end of `side`.

    The cheapest of all is among them, and `control.best` is its cost.
    """
    side, other = by_reference(whole_side), by_reference(whole_other)
    control, pause = side.control, side.control.work + effort
    while control.work < pause:
        if control.arc == len(side.graph.arcs):
            return DONE
        arc, link = control.arc, side.graph.arcs[control.arc]
        shelf, cheapest_rest = side.shelves[wide(link.tail)], other.least[link.head, BUCKETS - 1]
        most_cost = control.best / _OUTCLASSED
        for at in range(shelf.start, shelf.start + shelf.count):
            parent = wide(side.entries[at].label)
            if side.entries[at].cost + link.cost + cheapest_rest > most_cost:
                break
            control.work += 1
            if link.head and reach_of(side, parent, arc) <= control.end:
                continue
            if least_completion(side, other, parent, arc) > most_cost:
                continue
            if not cross(side, parent, arc):
                continue
            partner, cost = find_partner(side, other, most_cost, True)
            if partner != NONE and (control.found < len(joins) or cost < control.best):
                control.found = min(control.found + 1, len(joins))
                join = joins[control.found - 1]
                join.cost, join.forward, join.backward = cost, np.int32(parent), np.int32(partner)
                control.best, most_cost = min(control.best, cost), cost
        control.arc += 1
    return RUNNING


@entry
def find_earliest(whole_side: Side, whole_other: Side, earliest: Floats, effort: int) -> int:
    """For each arc, the least first resource at its tail of any route within the cost."""
    side, other = by_reference(whole_side), by_reference(whole_other)
    control, pause = side.control, side.control.work + effort
    while control.work < pause:
        if control.arc == len(side.graph.arcs):
            return DONE
        arc, least = control.arc, math.inf
        parent = wide(side.labels[wide(side.graph.arcs[arc].tail)].next)
        while parent != NONE:
            control.work += 1
            amount = side.used[parent, 0]
            if amount < least and can_finish(side, other, parent, arc, control.most_cost):
                least = amount
            parent = wide(side.labels[parent].next)
        earliest[arc] = least
        control.arc += 1
    return RUNNING
