"""Where the places go on a map: at their coordinates, or else as their distances suggest."""

import math
from typing import NamedTuple

import numpy as np

from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats

_LANDMARKS = 100


class Chart(NamedTuple):
    """A point for each node. A unit of y is drawn `aspect` times as long as one of x."""

    points: Floats
    aspect: float = 1.0
    invented: bool = False


def chart_of(instance: Instance) -> Chart:
    pairs = [(instance.depot.x, instance.depot.y), *((c.x, c.y) for c in instance.customers)]
    # Some files with a matrix put every place at the origin.
    if (None, None) in pairs or (len(set(pairs)) == 1 and instance.distances.any()):
        return Chart(laid_out(instance.distances), invented=True)
    points = np.array(pairs, dtype=np.float64)
    if not instance.geographic:
        return Chart(points)
    points[:, 0] -= 360 * np.round((points[:, 0] - points[0, 0]) / 360)  # across the date line
    latitude = (points[:, 1].min() + points[:, 1].max()) / 2
    return Chart(points, aspect=1 / max(0.05, math.cos(math.radians(latitude))))


def laid_out(distances: Floats) -> Floats:
    """Landmark multidimensional scaling, which is exact for distances in a plane."""
    marks = np.linspace(0, len(distances) - 1, min(len(distances), _LANDMARKS)).astype(int)
    apart = np.minimum(distances[:, marks], distances[marks].T)
    # Shortest paths, so that a huge figure for a forbidden leg does not shape the picture.
    for at, mark in enumerate(marks):
        apart = np.minimum(apart, apart[:, at, None] + apart[mark])
    squares = apart**2 - (apart[marks] ** 2).mean(axis=0)
    among = squares[marks] - squares[marks].mean(axis=1, keepdims=True)
    spreads, directions = np.linalg.eigh(-among / 2)
    points = np.zeros((len(distances), 2))
    for axis in range(2):
        if (spread := spreads[-1 - axis]) > 1e-9 * spreads[-1]:
            points[:, axis] = -squares @ directions[:, -1 - axis] / (2 * math.sqrt(spread))
    return points
