"""The master's rows. After one for each customer come rows over arcs, and subset rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vrpopt.exact.kernels.bits import packed
from vrpopt.exact.kernels.matrix import (
    Memory,
    RowArrays,
    Sparse,
    add_charges,
    charge_arcs,
    fill_matrix,
)
from vrpopt.exact.partition.columns import Columns
from vrpopt.exact.partition.task import Task
from vrpopt.problem.matrices import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class ArcRow:
    """Limits the arcs from `tails` to `heads`, each counted with its vehicle type's weight."""

    tails: Flags
    heads: Flags
    weights: Floats
    lower: float = -math.inf
    upper: float = math.inf
    is_cut: bool = False  # every plan satisfies a cut, so it may be dropped

    @property
    def arcs(self) -> Flags:
        """[type, tail, head]"""
        return (self.weights > 0)[:, None, None] & np.outer(self.tails, self.heads)


@dataclass(frozen=True, eq=False)
class SubsetRow:
    """The routes visit at most so many disjoint pairs of an odd set (Jepsen and others).

    With a `memory`, a pair counts only if the route keeps to those arcs between its two visits
    (Pecin and others). That weakens the row, and spares labelling most of its cost.
    """

    members: tuple[int, ...]
    memory: Ints | None  # tail * nodes + head
    lower = -math.inf
    is_cut = True

    @property
    def upper(self) -> float:
        return len(self.members) // 2


Row = ArcRow | SubsetRow


class Prices(NamedTuple):
    """A plan costs at least `total` plus its routes' reduced costs, whatever the duals are.

    A reduced cost is the cost, plus the charges of the arcs, plus a penalty for each pair.
    """

    total: float
    charges: Floats  # [type, tail, head]
    memory: Memory
    penalties: Floats

    def reduced_costs(self, columns: Columns) -> Floats:
        return charged(columns, self.charges, self.memory, self.penalties, columns.costs)


def charged(
    columns: Columns, charges: Floats, memory: Memory, penalties: Floats, costs: Floats
) -> Floats:
    totals, state = costs.copy(), np.zeros(memory.flip.shape[1], dtype=np.uint64)
    add_charges(charges, memory, penalties, columns.kinds, columns.stops, state, totals)
    return totals


class Rows:
    def __init__(self, shape: tuple[int, ...], listed: Sequence[Row]) -> None:
        self.shape, self.listed = shape, tuple(listed)
        self.customers = shape[1] - 1
        self.lower = np.array([1.0] * self.customers + [row.lower for row in listed])
        self.upper = np.array([1.0] * self.customers + [row.upper for row in listed])
        self.subsets = [row for row in listed if isinstance(row, SubsetRow)]
        self.over_arcs = [row for row in listed if isinstance(row, ArcRow)]
        is_subset = np.array([isinstance(row, SubsetRow) for row in listed], dtype=bool)
        self._subset_places = self.customers + np.flatnonzero(is_subset)
        self._arc_places = self.customers + np.flatnonzero(~is_subset)

    def __len__(self) -> int:
        return len(self.lower)

    def matrix(self, columns: Columns, first_row: int = 0) -> Sparse:
        """The coefficients by column, in the rows from `first_row` on, which becomes row 0."""
        arrays = self.arrays._replace(places=self.arrays.places - np.int32(first_row))
        most = columns.size * (len(self) - first_row)
        matrix = Sparse(
            np.empty(columns.size + 1, np.int32), np.empty(most, np.int32), np.empty(most)
        )
        state = np.zeros(arrays.subsets.flip.shape[1], dtype=np.uint64)
        counts = np.zeros(len(arrays.places), dtype=np.int32)
        filled = fill_matrix(arrays, columns.kinds, columns.stops, state, counts, matrix)
        return Sparse(matrix.starts, matrix.rows[:filled], matrix.values[:filled])

    def prices(self, duals: Floats) -> Prices:
        side = np.where(duals > 0, self.lower, self.upper)
        duals = np.where(np.isfinite(side), duals, 0.0)
        terms = duals[duals != 0] * side[duals != 0]
        charges = np.zeros(self.shape)
        charges[:, :, 1:] = -duals[: self.customers]
        charge_arcs(self.arrays, duals[self._arc_places], charges)
        keep, flip = self.arrays.subsets
        penalties = np.zeros(64 * flip.shape[1])
        penalties[: len(self.subsets)] = -duals[self._subset_places]
        total = float(terms.sum() - 1e-13 * np.abs(terms).sum())
        return Prices(total, charges, Memory(keep, flip & packed(penalties > 0)), penalties)

    @cached_property
    def arrays(self) -> RowArrays:
        kinds, nodes, _ = self.shape

        def stacked(name: str, length: int, kind: type) -> np.ndarray:
            values: np.ndarray = np.array(
                [getattr(row, name) for row in self.over_arcs], dtype=kind
            )
            return np.ascontiguousarray(values.reshape(-1, length).T)

        places = np.concatenate([np.arange(-1, nodes - 1), self._arc_places, self._subset_places])
        return RowArrays(
            stacked("tails", nodes, bool),
            stacked("heads", nodes, bool),
            stacked("weights", kinds, float),
            _memory_of(self.subsets, nodes),
            places.astype(np.int32),
        )


def _memory_of(rows: list[SubsetRow], nodes: int) -> Memory:
    members = np.zeros((nodes, len(rows)), dtype=bool)
    keep = np.tile(packed(np.array([row.memory is None for row in rows])), (nodes * nodes, 1))
    for at, row in enumerate(rows):
        members[row.members, at] = True
        if row.memory is not None:
            keep[row.memory, at // 64] |= np.uint64(1 << at % 64)
    return Memory(keep.reshape(nodes, nodes, -1), packed(members))


def with_full_memory(rows: Rows) -> list[Row]:
    sets = dict.fromkeys(row.members for row in rows.subsets)
    return [*rows.over_arcs, *(SubsetRow(members, None) for members in sets)]


def departures(task: Task, kind: int | None = None) -> ArcRow:
    """Counts the routes, or those of one type."""
    kinds, nodes, _ = task.costs.shape
    weights = np.ones(kinds) if kind is None else np.eye(kinds)[kind]
    return ArcRow(np.arange(nodes) == 0, np.arange(nodes) > 0, weights)


def entry_row(task: Task, members: Flags, vehicles: float) -> ArcRow:
    """At least so many vehicles enter the set.

    Each customer is entered once, so the row can count the arcs inside, which fewer routes use.
    """
    ones = np.ones(len(task.costs))
    return ArcRow(members, members, ones, upper=members.sum() - vehicles, is_cut=True)


def fleet_rows(task: Task) -> list[Row]:
    network = task.network
    rows: list[Row] = [replace(departures(task), lower=task.fewest_routes)]
    if task.most_routes < network.size - 1:
        rows.append(replace(departures(task), upper=task.most_routes))
    for kind in network.kinds:
        if (available := network.fleet.available[kind]) < task.most_routes:
            rows.append(replace(departures(task, kind), upper=available))
    return rows
