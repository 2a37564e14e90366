"""Routes in arrays, one row each."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from vrpopt.chance import scramble
from vrpopt.exact.kernels.bits import Words
from vrpopt.exact.kernels.matrix import Stops
from vrpopt.problem.arrays import Tour
from vrpopt.problem.matrices import Flags, Floats, Ints


class Columns(NamedTuple):
    kinds: Ints
    costs: Floats
    stops: Stops  # in visiting order, filled up with at least one zero
    keys: Words  # tell the columns apart

    @property
    def size(self) -> int:
        return len(self.costs)

    @property
    def nbytes(self) -> int:
        return sum(field.nbytes for field in self)

    @property
    def elementary(self) -> Flags:
        """Whether each route visits no customer twice."""
        ordered = np.sort(self.stops, axis=1)
        return np.asarray(~((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] > 0)).any(axis=1))

    def use_any(self, arcs: Flags) -> Flags:
        """Whether each route takes one of these arcs, which are [type, tail, head]."""
        kinds, tails, heads = arcs_of(self.kinds, self.stops)
        return np.asarray((arcs[kinds, tails, heads] & (tails != heads)).any(axis=1))

    def visit_all(self, nodes: Sequence[int]) -> Flags:
        found = np.arange(self.size)
        for node in nodes:
            found = found[(self.stops[found] == node).any(axis=1)]
        return np.isin(np.arange(self.size), found, kind="table")

    def take(self, which: Flags | Ints) -> "Columns":
        return Columns(self.kinds[which], self.costs[which], self.stops[which], self.keys[which])

    def tour(self, column: int) -> Tour:
        return Tour(int(self.kinds[column]), tuple(filter(None, self.stops[column].tolist())))

    def members(self, nodes: int) -> Flags:
        """[node, column]: whether the route visits the node."""
        members = np.zeros((nodes, self.size), dtype=bool)
        members[self.stops, np.arange(self.size)[:, None]] = True
        members[0] = False
        return members

    def flows(self, values: Floats, shape: tuple[int, ...]) -> Floats:
        """[type, tail, head]: how much the routes, each taken by its value, use each arc."""
        flows = np.zeros(shape)
        np.add.at(flows, arcs_of(self.kinds, self.stops), values[:, None])
        flows[:, 0, 0] = 0
        return flows


def arcs_of(kinds: Ints, stops: Stops) -> tuple[Any, Any, Any]:
    """An index into [type, tail, head]. Past its end, a route stays on the arc (0, 0)."""
    tails = np.zeros_like(stops)
    tails[:, 1:] = stops[:, :-1]
    return kinds[:, None], tails, stops


def route_keys(kinds: Ints, stops: Stops, reversible: bool) -> Words:
    """A hash of each route. A reversible route shares it with its reverse."""

    def hashed(places: Ints) -> Words:
        visits = (kinds[:, None] << 48 | places << 16 | stops).astype(np.uint64)
        return np.asarray((scramble(visits) * (stops > 0)).sum(axis=1))  # type: ignore[arg-type]

    places = np.arange(stops.shape[1])
    keys = hashed(places)
    if reversible:
        keys = np.minimum(keys, hashed((stops > 0).sum(axis=1)[:, None] - 1 - places))
    return keys


def numbered(kinds: Ints, costs: Floats, stops: Stops) -> Columns:
    return Columns(kinds, costs, stops, np.arange(len(costs), dtype=np.uint64))


def columns_of(routes: Iterable[tuple[Tour, float]]) -> Columns:
    listed = list(routes)
    lengths = np.array([len(tour.nodes) for tour, _ in listed], dtype=int)
    stops = np.zeros((len(listed), lengths.max(initial=0) + 1), dtype=np.int16)
    filled = np.arange(stops.shape[1]) < lengths[:, None]
    stops[filled] = [node for tour, _ in listed for node in tour.nodes]
    kinds = np.array([tour.kind for tour, _ in listed], dtype=np.int64)
    return numbered(kinds, np.array([cost for _, cost in listed], dtype=float), stops)


def concatenated(parts: Sequence[Columns]) -> Columns:
    kinds, costs, _, keys = zip(*parts, strict=True)
    width = max(part.stops.shape[1] for part in parts)
    stops, filled = np.zeros((sum(map(len, costs)), width), dtype=np.int16), 0
    for part in parts:
        stops[filled : filled + part.size, : part.stops.shape[1]] = part.stops
        filled += part.size
    return Columns(np.concatenate(kinds), np.concatenate(costs), stops, np.concatenate(keys))


NO_COLUMNS = columns_of(())
