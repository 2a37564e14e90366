"""Parallel iterated 2-opt (Wang, Jin and Han, section III C), for one route."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vrpopt.chance import Dice, shuffle
from vrpopt.heuristics.papers.orders import invert, random_span
from vrpopt.heuristics.papers.pace import Pace
from vrpopt.heuristics.papers.roads import route_length
from vrpopt.jit import by_reference, entry
from vrpopt.problem.matrices import Floats, Ints


class Rivals(NamedTuple):
    """Several orders of the same customers."""

    dice: Dice
    distances: Floats
    orders: Ints
    lengths: Floats


def new_rivals(dice: Dice, distances: Floats, nodes: Sequence[int], starts: int) -> Rivals:
    orders = np.tile(np.array(nodes, dtype=np.int64), (starts, 1))
    return Rivals(dice, distances, orders, np.zeros(starts))


def two_opt(pace: Pace, rivals: Rivals, iterations: int) -> list[int]:
    """The shortest order after the iterations. All rivals but the first begin at random."""
    pace.repeat(improve, rivals, iterations)
    return list(rivals.orders[rivals.lengths.argmin()].tolist())


@entry
def improve(rivals: Rivals, first: int, end: int) -> None:
    """In each iteration each order inverts a random stretch, if that makes it shorter."""
    rivals = by_reference(rivals)
    for iteration in range(first, end):
        for row in range(len(rivals.orders)):
            order = rivals.orders[row]
            if iteration == 0:
                shuffle(rivals.dice, order, len(order) if row else 0)
                rivals.lengths[row] = route_length(rivals.distances, order, 0, len(order))
            low, high = random_span(rivals.dice, len(order))
            invert(order, low, high)
            length = route_length(rivals.distances, order, 0, len(order))
            if length < rivals.lengths[row]:
                rivals.lengths[row] = length
            else:
                invert(order, low, high)
