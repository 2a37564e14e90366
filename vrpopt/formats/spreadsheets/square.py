"""A matrix as a square or a triangle of numbers, with or without ids at its edges."""

from collections.abc import Container, Iterator
from itertools import islice

import numpy as np

from vrpopt.formats.spreadsheets.grid import Row, as_text, shown
from vrpopt.formats.spreadsheets.matrix import Matrix
from vrpopt.formats.spreadsheets.numbers import is_number
from vrpopt.problem.matrices import Floats
from vrpopt.problem.validation import counted, label


def read_square(matrix: Matrix) -> Floats:
    head = matrix.grid.head()
    top = next((at for at, row in enumerate(head) if _may_begin(matrix, row)), 0)
    # A title, or the corner, may state the unit.
    title = [as_text(cell) for row in head[:top] for cell in row.cells]
    first, *below = head[top:]
    margin = min(row.filled[0] for row in below or [first])
    if _is_header(matrix, first, margin, top):
        if not below:
            raise first.error("there are no rows under the header.")
        if _lacks_corner(matrix, first, margin) and len(below[0].cells) <= len(first.cells):
            _read_under_ids(matrix, first, top + 1)
        else:
            title.append(_read_with_ids(matrix, first, margin, top + 1))
    else:
        _read_in_order(matrix, matrix.order, min(margin, first.filled[0]), top)
        matrix.note("there are no ids, so rows and columns follow the customers' table")
    return matrix.finished(" ".join(title))


def _rows(matrix: Matrix, skipped: int) -> Iterator[Row]:
    return islice(matrix.grid.rows(), skipped, None)


def _may_begin(matrix: Matrix, row: Row) -> bool:
    cells = [row.cells[at] for at in row.filled]
    return sum(cell in matrix.nodes for cell in cells) > 1 or all(map(is_number, cells))


def _is_header(matrix: Matrix, first: Row, margin: int, top: int) -> bool:
    cells = [first.cells[at] for at in first.filled]
    if not all(map(is_number, cells)):
        return True
    known = set(map(matrix.nodes.find, cells)) - {None}
    if first.filled[0] > margin and len(known) == len(cells):
        return True
    # Places 0, 1 and 2 on a line are just so far from the first: only the rows' number can tell.
    size = len(matrix.ids)
    return len(known) == size and sum(1 for _ in _rows(matrix, top)) > size


def _lacks_corner(matrix: Matrix, header: Row, side: int) -> bool:
    nodes = [matrix.nodes.find(cell) for cell in header.cells[side:]]
    return bool(nodes) and nodes[0] is not None and nodes[0] not in nodes[1:]


def _columns(matrix: Matrix, header: Row, first: int) -> list[int]:
    """Each node's column, among those from `first` on."""
    columns: dict[int, int] = {}
    for at in (at for at in header.filled if at >= first):
        node = matrix.node(header.cells[at])
        if node is not None and columns.setdefault(node, at) != at:
            raise header.error(f"there are two columns for {shown(header.cells[at])}.")
    _require_all(matrix, columns, "column", header)
    return [columns[node] for node in range(len(matrix.ids))]


def _read_under_ids(matrix: Matrix, header: Row, skipped: int) -> None:
    positions = _columns(matrix, header, 0)
    if len(header.filled) > len(positions) or header.filled[-1] >= min(positions) + len(positions):
        raise header.error("the matrix has more columns than places, so its rows need ids too.")
    _read_in_order(matrix, np.argsort(positions).tolist(), min(positions), skipped)
    matrix.note("the rows have no ids, so they follow the order of the columns")


def _read_with_ids(matrix: Matrix, header: Row, side: int, skipped: int) -> str:
    """`side` is the column of the rows' ids. Returns the corner's text."""
    # R writes no corner, so each id stands one cell to the left of its column.
    shift = 1 if _lacks_corner(matrix, header, side) else 0
    positions = [at + shift for at in _columns(matrix, header, side + 1 - shift)]
    matrix.learn_decimal_mark(row.cell(at) for row in _rows(matrix, skipped) for at in positions)
    seen: dict[int, str] = {}
    for row in _rows(matrix, skipped):
        if row.cells == header.cells and row.cell(side) not in matrix.nodes:
            continue
        if (node := matrix.node(row.cell(side))) is not None:
            if node in seen:
                raise row.error(f"{shown(row.cell(side))} is repeated from {seen[node]}.")
            seen[node] = row.at
            matrix.require_width(row, header.filled[-1] + 1 + shift)
            matrix.fill(row, node, positions)
    _require_all(matrix, seen, "row", header)
    matrix.note("each leg leads from a row's id to a column's id")
    return "" if shift else as_text(header.cell(side))


def _require_all(matrix: Matrix, found: Container[int], noun: str, header: Row) -> None:
    for node, identifier in enumerate(matrix.ids):
        if node not in found:
            raise header.error(
                f"the matrix has no {noun} for {label(identifier)}.{matrix.hint(node)} "
                "Put the id of the depot and of each customer above its column and before its row."
            )


def _read_in_order(matrix: Matrix, order: list[int], margin: int, skipped: int) -> None:
    """Read rows that have no ids. `order` has the node of each row, and of each column."""
    size = len(matrix.ids)
    advice = (
        f"A matrix without ids has {size} rows of {size} numbers, in the order of the customers' "
        "table. Or put each id above its column and before its row."
    )
    positions = [margin + int(at) for at in np.argsort(order)]
    matrix.learn_decimal_mark(cell for row in _rows(matrix, skipped) for cell in row.cells)
    count, diagonal = 0, set()
    for count, row in enumerate(_rows(matrix, skipped), start=1):
        if count > size or row.filled[-1] >= margin + size:
            raise row.error(f"the matrix is too large for {size} places. {advice}")
        matrix.require_width(row, margin + size)
        matrix.fill(row, order[count - 1], positions)
        # Without ids, only the diagonal shows that rows and columns are in step.
        own = as_text(row.cell(margin + count - 1))
        diagonal.add(own.strip("0.,") or bool(own))
        if len(diagonal) > 1:
            raise row.error(f"the diagonal has {shown(own)}, unlike the rows above. {advice}")
    if count < size:
        raise matrix.grid.place.error(f"found only {counted(count, 'row')}. {advice}")
