"""A chromosome laid out with one row a vehicle, and the revised PMX on it (section 3, step 3).

The population stores a chromosome flat, with a zero at the end of each row.
"""

from typing import NamedTuple

import numpy as np

from vrpopt.heuristics.papers.orders import shift
from vrpopt.jit import kernel
from vrpopt.problem.matrices import Flags, Floats, Ints


class Grid(NamedTuple):
    stops: Ints  # [row, position]
    sizes: Ints
    changed: Flags  # the rows that local search has yet to see
    row_of: Ints  # [node]
    capacity: Floats  # [row]
    delivery: Floats  # [node]


def new_grid(capacity: Floats, delivery: Floats) -> Grid:
    rows, nodes = len(capacity), len(delivery)
    stops, sizes = np.zeros((rows, nodes), np.int64), np.zeros(rows, np.int64)
    return Grid(stops, sizes, np.zeros(rows, bool), np.zeros(nodes, np.int64), capacity, delivery)


@kernel
def lay_out(grid: Grid, genes: Ints, changed: bool) -> None:
    row = size = 0
    for at in range(len(genes)):
        if genes[at]:
            grid.stops[row, size], grid.row_of[genes[at]] = genes[at], row
            size += 1
        else:
            grid.sizes[row], grid.changed[row] = size, changed
            row, size = row + 1, 0


@kernel
def flatten(grid: Grid, genes: Ints) -> None:
    filled = 0
    for row in range(len(grid.sizes)):
        for at in range(grid.sizes[row]):
            genes[filled + at] = grid.stops[row, at]
        filled += grid.sizes[row] + 1
        genes[filled - 1] = 0


@kernel
def overload(grid: Grid, row: int) -> float:
    load = 0.0
    for at in range(grid.sizes[row]):
        load += grid.delivery[grid.stops[row, at]]
    return float(max(0.0, load - grid.capacity[row]))


@kernel
def _put(grid: Grid, node: int, row: int, at: int) -> None:
    grid.stops[row, at], grid.row_of[node], grid.changed[row] = node, row, True


@kernel
def hand_over(grid: Grid, row: int, at: int, receiver: int) -> None:
    """Move a gene to the end of another row."""
    grid.sizes[row] -= 1
    shift(grid.stops[row], at, grid.sizes[row])
    _put(grid, grid.stops[row, grid.sizes[row]], receiver, grid.sizes[receiver])
    grid.sizes[receiver] += 1
    grid.changed[row] = True


@kernel
def pass_on_excess(grid: Grid, row: int, receiver: int) -> None:
    while overload(grid, row) > 0:
        hand_over(grid, row, grid.sizes[row] - 1, receiver)


@kernel
def overlay_row(grid: Grid, donor: Ints, row: int) -> None:
    """Lay the donor's row over the same row of the grid.

    A gene that is then doubled gives its old place to the gene that it covers. If it covers
    none, its old place is deleted.
    """
    first = passed = 0
    while passed < row:
        passed += donor[first] == 0
        first += 1
    at = 0
    while donor[first + at]:
        node, old_row, old_at = donor[first + at], grid.row_of[donor[first + at]], 0
        while grid.stops[old_row, old_at] != node:
            old_at += 1
        if at == grid.sizes[row]:
            hand_over(grid, old_row, old_at, row)
        elif grid.stops[row, at] != node:
            _put(grid, grid.stops[row, at], old_row, old_at)
            _put(grid, node, row, at)
        at += 1
