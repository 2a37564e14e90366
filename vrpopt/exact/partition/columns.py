"""Routes in arrays, one row each."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.problem.arrays import Tour
from vrpopt.problem.matrices import Flags, Floats, Ints


class Columns(NamedTuple):
    kinds: Ints
    costs: Floats
    stops: NDArray[np.int16]  # in visiting order, filled up with zeros

    def tour(self, column: int) -> Tour:
        return Tour(int(self.kinds[column]), tuple(filter(None, self.stops[column].tolist())))

    def members(self, nodes: int) -> Flags:
        """[node, column]: whether the route visits the node."""
        members = np.zeros((nodes, len(self.costs)), dtype=bool)
        for position in self.stops.T:
            members[position, np.arange(len(position))] = True
        members[0] = False
        return members


def columns_of(routes: Iterable[tuple[Tour, float]]) -> Columns:
    tours, costs = zip(*routes, strict=True)
    stops = np.zeros((len(tours), max(len(tour.nodes) for tour in tours)), dtype=np.int16)
    for row, tour in zip(stops, tours, strict=True):
        row[: len(tour.nodes)] = tour.nodes
    return Columns(np.array([tour.kind for tour in tours]), np.array(costs, dtype=float), stops)


def joined(parts: list[Columns]) -> Columns:
    longest = max(part.stops.shape[1] for part in parts)
    stops = [np.pad(part.stops, ((0, 0), (0, longest - part.stops.shape[1]))) for part in parts]
    kinds, costs, _ = zip(*parts, strict=True)
    return Columns(np.concatenate(kinds), np.concatenate(costs), np.concatenate(stops))
