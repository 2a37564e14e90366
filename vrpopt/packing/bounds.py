"""Quick proofs that boxes cannot fit, under any rules."""

from functools import cache

import numpy as np

from vrpopt.packing.cargo import Cargo
from vrpopt.problem.matrices import Floats

_STEPS = (1, 2, 3, 4)


def overfull(cargo: Cargo) -> bool:
    """Whether the boxes exceed the hold's volume, as they are or after rescaling their sides.

    A dual feasible function maps lengths that fit side by side to lengths that still do, so
    applying one to each axis keeps every packing a packing (Fekete and Schepers).
    """
    if not all(box.shapes for box in cargo.boxes):
        return True
    shapes = np.array([shape for box in cargo.boxes for shape in box.shapes])
    x, y, z = (
        np.array([_rescaled(side, room) for side in sides.tolist()])
        for sides, room in zip(shapes.T, cargo.hold, strict=True)
    )
    volumes = x[:, :, None, None] * y[:, None, :, None] * z[:, None, None, :]
    firsts = np.cumsum([0, *(len(box.shapes) for box in cargo.boxes[:-1])])
    return bool(np.minimum.reduceat(volumes, firsts).sum(axis=0).max() > 1 + 1e-9)


@cache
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
