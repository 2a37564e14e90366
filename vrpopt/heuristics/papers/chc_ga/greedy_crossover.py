"""Grefenstette's greedy crossover (section III, step 1), between the cuts of a parent."""

from typing import NamedTuple

import numpy as np

from vrpopt.chance import Dice, below
from vrpopt.heuristics.papers.orders import copy_order, swap
from vrpopt.jit import kernel
from vrpopt.problem.matrices import Floats, Ints


class Crossing(NamedTuple):
    dice: Dice
    distances: Floats
    successors: Ints  # [parent, node]
    position: Ints  # [node], in the child


def new_crossing(dice: Dice, distances: Floats) -> Crossing:
    nodes = len(distances)
    return Crossing(dice, distances, np.zeros((2, nodes), np.int64), np.zeros(nodes, np.int64))


@kernel
def cross(crossing: Crossing, own: Ints, other: Ints, first: int, end: int, child: Ints) -> None:
    """Copy `own`, and put its genes from `first` (at least 1) to `end` in a greedy order.

    Each is followed by the closer of its two successors in the parents that is still to be
    placed, or failing both by a random gene that is.
    """
    successors, position = crossing.successors, crossing.position
    copy_order(own, child, len(own))
    for at in range(len(own)):
        successors[0, own[at - 1]], successors[1, other[at - 1]] = own[at], other[at]
        position[own[at]] = at
    for at in range(first, end):
        here, chosen = child[at - 1], 0
        for parent in range(2):
            node = successors[parent, here]
            closer = (
                chosen == 0 or crossing.distances[here, node] < crossing.distances[here, chosen]
            )
            if closer and at <= position[node] < end:
                chosen = node
        source = position[chosen] if chosen else at + below(crossing.dice, end - at)
        swap(child, at, source)
        position[child[at]], position[child[source]] = at, source
