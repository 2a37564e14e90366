"""Quick proofs that boxes cannot fit, under any rules."""

import math
from collections.abc import Sequence
from functools import lru_cache, reduce

import numpy as np

from vrpopt.packing.cargo import Box, Cargo, Size, Stowage
from vrpopt.problem.matrices import Flags, Floats

FULL = 1 + 1e-9

_STEPS = (1, 2, 3, 4)


def overfull(cargo: Cargo) -> bool:
    """Whether the boxes exceed the hold's volume, as they are or after rescaling their sides."""
    if not all(box.shapes for box in cargo.boxes):
        return True
    return bool(_shares(cargo.boxes, cargo.hold).max() > FULL)


def rescaled_volumes(stowage: Stowage, kind: int) -> Floats:
    """[node, rescaling]: shares of the hold, which add up to at most `FULL` in any load."""
    hold = stowage.holds[kind]
    return np.array(
        [_shares([b for b in boxes if b.shapes], hold) for boxes in stowage.boxes[kind]]
    )


def conflicts(stowage: Stowage) -> Flags:
    """[type, node, node]: whether the two customers' items overfill the hold together."""
    holds = stowage.holds
    by_hold = {hold: _conflicts(stowage, holds.index(hold)) for hold in set(holds)}
    return np.array([by_hold[hold] for hold in holds])


def _conflicts(stowage: Stowage, kind: int) -> Flags:
    shares = rescaled_volumes(stowage, kind)
    shares = shares[:, 2 * shares.max(axis=0) > FULL]
    return np.array([(own + shares).max(axis=1, initial=0) > FULL for own in shares])


def _shares(boxes: Sequence[Box], hold: Size) -> Floats:
    """The boxes' share of the hold under each rescaling. The first is their plain volume.

    A dual feasible function maps lengths that fit side by side to lengths that still do, so
    applying one to each axis keeps every packing a packing (Fekete and Schepers).
    """
    total = np.zeros(math.prod(len(_rescaled(room, room)) for room in hold))
    for box in boxes:
        total += _least_shares(box.shapes, hold)
    return total


@lru_cache(maxsize=512)
def _least_shares(shapes: tuple[Size, ...], hold: Size) -> Floats:
    volumes = (reduce(np.multiply.outer, map(_rescaled, shape, hold)) for shape in shapes)
    return np.asarray(reduce(np.minimum, volumes).ravel())


@lru_cache(maxsize=4096)
def _rescaled(side: int, room: int) -> Floats:
    """A side's share of the room under each function."""
    if room == 1:
        return np.ones(1)
    share = side / room
    stepped = [share if (k + 1) * side % room == 0 else (k + 1) * side // room / k for k in _STEPS]
    # A side that leaves less than the threshold counts in full, and one below it not at all.
    thresholds = (room * step // 20 for step in range(2, 11))
    clipped = [1.0 if side > room - t else 0.0 if side < t else share for t in thresholds]
    return np.array([share, *stepped, *clipped])
