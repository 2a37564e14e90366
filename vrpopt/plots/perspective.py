"""Boxes seen from one side: what lies where in the picture, and what hides what."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vrpopt.problem.matrices import Floats, Ints

# Every view looks from the door's end, from the side with the least y, and from above.
_NEAR_END = (1, 0, 1)
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
_STEPS = (np.arange(15) + 0.5) / 15
_GRID = np.array([(across, up) for across in _STEPS for up in _STEPS])


class View:
    """A parallel projection. At 0 degrees of `turn` the door is on the right, seen edge-on."""

    def __init__(self, turn: float, tilt: float) -> None:
        turn, tilt = math.radians(turn), math.radians(tilt)
        right = np.array([math.cos(turn), math.sin(turn), 0])
        self.to_viewer = np.array([right[1], -right[0], math.tan(tilt)]) * math.cos(tilt)
        self.axes = np.array([right, np.cross(self.to_viewer, right)])

    def project(self, points: ArrayLike) -> Floats:
        return np.asarray(np.asarray(points) @ self.axes.T)

    def best_seen(self, low: Ints, high: Ints, box: int, least: float) -> Floats | None:
        """Where in the picture most of a box is in view all round; None if not even `least` is."""
        middles, halves = self.project((low + high) / 2), (high - low) @ np.abs(self.axes.T) / 2
        in_line = (np.abs(middles - middles[box]) < halves + halves[box]).all(axis=1)
        in_line[box] = False
        others = np.array([low[in_line], high[in_line]])
        best, most = None, least
        for axis in np.flatnonzero(np.abs(self.to_viewer) > 0.01).tolist():
            points = near_face(low[box], high[box], axis, _GRID)
            ends = (others[:, None] - points[:, None]) / self.to_viewer
            enters, leaves = ends.min(axis=0).max(axis=2), ends.max(axis=0).min(axis=2)
            hidden = (leaves > np.maximum(enters, 0) + 1e-6).any(axis=1)
            outline = self.project(near_face(low[box], high[box], axis))
            rim = outline + _STEPS[:, None, None] * (np.roll(outline, 1, axis=0) - outline)
            seen = self.project(points)
            gaps = np.linalg.norm(seen[:, None] - np.vstack([seen[hidden], *rim]), axis=2).min(1)
            # Of spots that are about as clear, the one nearest the middle looks best.
            gaps /= 1 + 0.2 * np.abs(_GRID - 0.5).sum(axis=1)
            if gaps.max() > most:
                best, most = seen[gaps.argmax()], gaps.max()
        return best


OBLIQUE = View(turn=33, tilt=27)
FROM_ABOVE = View(turn=1e-7, tilt=90 - 1e-7)  # not quite, so that no ray runs along a face


class Piece(NamedTuple):
    """The whole or a part of the box with this position in the list."""

    box: int
    low: Ints
    high: Ints


def near_face(low: Ints, high: Ints, axis: int, shares: ArrayLike = _SQUARE) -> Floats:
    """Points on the face that is turned to the viewer along an axis: by default its corners."""
    return np.asarray(low + (high - low) * np.insert(shares, axis, _NEAR_END[axis], axis=1), float)


def far_face(low: Ints, high: Ints, axis: int) -> Floats:
    return near_face(high, low, axis)


def back_to_front(low: Ints, high: Ints) -> Iterator[Piece]:
    """The boxes in an order for painting, cut into pieces where need be.

    Three boxes can hide each other in a ring, so no order of whole boxes is always right. But
    nothing behind a plane hides what is before it: this is a binary space partition.
    """
    pending = [(np.arange(len(low)), low, high)]
    while pending:
        boxes, low, high = pending.pop()
        plane = _divider(low, high) if len(boxes) > 1 else None
        if plane is None:
            yield from map(Piece, boxes.tolist(), low, high)
            continue
        axis, at = plane
        under, over = low[:, axis] < at, high[:, axis] > at
        tops, bottoms = high[under], low[over]
        tops[:, axis], bottoms[:, axis] = tops[:, axis].clip(None, at), bottoms[:, axis].clip(at)
        halves = [(boxes[under], low[under], tops), (boxes[over], bottoms, high[over])]
        pending += halves[::-1] if _NEAR_END[axis] else halves


def _divider(low: Ints, high: Ints) -> tuple[int, int] | None:
    """The plane that cuts the fewest boxes, and of those the most even. None if all coincide."""
    options: list[tuple[int, int, int, int]] = []
    for axis in range(3):
        starts, ends = np.sort(low[:, axis]), np.sort(high[:, axis])
        planes = np.unique([starts, ends])[1:-1]
        under = np.searchsorted(starts, planes, side="left")
        over = len(ends) - np.searchsorted(ends, planes, side="right")
        options += zip(under + over, abs(under - over), [axis] * len(planes), planes, strict=True)
    return min(options)[2:] if options else None
