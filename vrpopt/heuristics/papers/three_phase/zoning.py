"""The first phase: gather customers that one vehicle may be able to serve."""

import math
from typing import NamedTuple

import numpy as np

from vrpopt.chance import Dice, uniform
from vrpopt.heuristics.papers.roads import Roads
from vrpopt.jit import by_reference, entry, kernel
from vrpopt.problem.matrices import Flags, Floats, Ints

# Each zone sees every customer as farther away by a random share of up to this.
_BLUR = 0.5


class Zoning(NamedTuple):
    dice: Dice
    round_trips: Floats  # between any two nodes
    weight: Floats
    volume: Floats  # as a share of the hold
    capacity: float
    unserved: Flags
    zone: Ints
    # For the zone that is growing.
    candidate: Flags
    remoteness: Floats
    blur: Floats


def new_zoning(dice: Dice, roads: Roads, volume: Floats) -> Zoning:
    nodes = len(volume)
    return Zoning(
        dice=dice,
        round_trips=np.ascontiguousarray(roads.distances + roads.distances.T),
        weight=roads.delivery,
        volume=volume,
        capacity=roads.capacity,
        unserved=np.zeros(nodes, dtype=bool),
        zone=np.zeros(nodes, dtype=np.int64),
        candidate=np.zeros(nodes, dtype=bool),
        remoteness=np.zeros(nodes),
        blur=np.zeros(nodes),
    )


@entry
def grow_zone(zoning: Zoning, room: float, skips: int) -> int:
    """Fill `zone` from a remote customer outwards, and return its size.

    The zone takes the customer that is closest to its members on average. It passes over
    `skips` customers that exceed the weight or the `room`, and closes at the next.
    """
    zoning = by_reference(zoning)
    node, size, weight, volume = _open_zone(zoning), 0, 0.0, 0.0
    while node and skips >= 0:
        zoning.candidate[node] = False
        fits = weight + zoning.weight[node] <= zoning.capacity
        if size == 0 or (fits and volume + zoning.volume[node] <= room):
            zoning.zone[size] = node
            size += 1
            weight, volume = weight + zoning.weight[node], volume + zoning.volume[node]
            for other in range(len(zoning.remoteness)):
                zoning.remoteness[other] += zoning.blur[other] * zoning.round_trips[node, other]
        else:
            skips -= 1
        node = _closest(zoning)
    return size


@kernel
def _open_zone(zoning: Zoning) -> int:
    """Forget the last zone, and pick an unserved customer far from the depot, or 0."""
    seed, farthest = 0, -1.0
    for node in range(1, len(zoning.unserved)):
        zoning.candidate[node], zoning.remoteness[node] = zoning.unserved[node], 0.0
        zoning.blur[node] = 1 + _BLUR * uniform(zoning.dice)
        distance = zoning.round_trips[0, node] * (1 + uniform(zoning.dice))
        if zoning.unserved[node] and distance > farthest:
            seed, farthest = node, distance
    return seed


@kernel
def _closest(zoning: Zoning) -> int:
    closest, least = 0, math.inf
    for node in range(1, len(zoning.candidate)):
        if zoning.candidate[node] and zoning.remoteness[node] < least:
            closest, least = node, zoning.remoteness[node]
    return closest
