"""The second phase: the shortest routes through a zone."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations

import numpy as np

from vrpopt.chance import Dice
from vrpopt.heuristics.papers.pace import Pace
from vrpopt.heuristics.papers.two_opt import new_rivals, two_opt
from vrpopt.problem.matrices import Floats, Ints

# Every order of so many customers is measured. A larger zone is routed by 2-opt.
_ENUMERATED = 8
_TWO_OPT_STARTS = 4
_TRIES_AN_INVERSION = 5


def shortest_routes(
    pace: Pace, dice: Dice, distances: Floats, zone: Sequence[int], count: int
) -> list[tuple[tuple[int, ...], float]]:
    """Up to `count` routes with their lengths, shortest first. Each direction is a route."""
    if len(zone) > _ENUMERATED:
        rivals = new_rivals(dice, distances, zone, _TWO_OPT_STARTS)
        zone = two_opt(pace, rivals, _TRIES_AN_INVERSION * len(zone) ** 2)
    routes = np.array(zone)[_rearrangements(len(zone))]
    lengths = distances[routes[:, :-1], routes[:, 1:]].sum(axis=1)
    lengths += distances[0, routes[:, 0]] + distances[routes[:, -1], 0]
    last = min(count, len(lengths)) - 1
    short = np.flatnonzero(lengths <= np.partition(lengths, last)[last])
    ranked = short[np.argsort(lengths[short], kind="stable")[:count]]
    return [(tuple(routes[row].tolist()), float(lengths[row])) for row in ranked]


@lru_cache(maxsize=32)
def _rearrangements(size: int) -> Ints:
    """All orders of the positions, or for a large zone those that invert one short stretch."""
    if size <= _ENUMERATED:
        return np.array(list(permutations(range(size))))
    orders = {
        (*range(first), *range(end - 1, first - 1, -1), *range(end, size))
        for first in range(size)
        for end in range(first + 1, min(first + _ENUMERATED, size) + 1)
    }
    return np.array(sorted(orders | {order[::-1] for order in orders}))
