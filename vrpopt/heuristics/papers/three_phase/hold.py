"""A hold that is being loaded: where a box comes to rest, and whether the rules allow it there.

Boxes come in reverse order of unloading and are lowered from above. So nothing is ever on top of
a new box, and only what stands between it and the door can break the unloading order.
"""

from typing import NamedTuple

import numpy as np

from vrpopt.heuristics.papers.boxes import Boxes, Piece
from vrpopt.jit import inlined, kernel
from vrpopt.problem.items import Loading
from vrpopt.problem.matrices import Ints
from vrpopt.records import Table, table

# Columns beyond this many a box are forgotten, which can only make a stable box seem unstable.
_COLUMNS_A_BOX = 32


class Column:
    """A rectangle of a box's base with solid boxes all the way down to the floor."""

    x: int
    y: int
    x_end: int
    y_end: int


class Hold(NamedTuple):
    boxes: Boxes
    turn: Ints  # [item]: a lower turn is unloaded earlier
    pieces: Table[Piece]
    columns: Table[Column]
    first_column: Ints  # [piece], and then the end
    strict: bool
    gravity: bool
    support: float


def new_hold(boxes: Boxes, rules: Loading) -> Hold:
    count = len(boxes.volume)
    return Hold(
        boxes=boxes,
        turn=np.zeros(count, dtype=np.int64),
        pieces=table(Piece, count),
        columns=table(Column, _COLUMNS_A_BOX * count),
        first_column=np.zeros(count + 1, dtype=np.int64),
        strict=rules.lifo == "strict",
        gravity=rules.stability == "gravity",
        support=rules.support if rules.stability == "area" else 0.0,
    )


@inlined
def _shared(low: int, size: int, other_low: int, other_size: int) -> int:
    return max(0, min(low + size, other_low + other_size) - max(low, other_low))


@inlined
def _shared_area(piece: Piece, other: Piece) -> int:
    along = _shared(piece.x, piece.length, other.x, other.length)
    return along * _shared(piece.y, piece.width, other.y, other.width)


@inlined
def lower(hold: Hold, at: int) -> None:
    """Let the piece down onto the earlier ones."""
    piece, z = hold.pieces[at], 0
    for earlier in range(at):
        other = hold.pieces[earlier]
        z = max(z, other.z + other.height if _shared_area(piece, other) else 0)
    piece.z = z


@kernel
def may_stand(hold: Hold, at: int) -> bool:
    piece, fragile, supported = hold.pieces[at], hold.boxes.fragile, 0
    for earlier in range(at):
        other = hold.pieces[earlier]
        if other.z + other.height == piece.z:
            contact = _shared_area(piece, other)
            if contact and fragile[other.box] and not fragile[piece.box]:
                return False
            supported += contact
        elif _bars_the_door(hold, piece, other):
            return False
    if hold.gravity:
        find_columns(hold, at)
        return _balances(hold, at)
    return piece.z == 0 or supported / (piece.length * piece.width) >= hold.support


@inlined
def _bars_the_door(hold: Hold, piece: Piece, other: Piece) -> bool:
    return bool(
        hold.turn[other.box] > hold.turn[piece.box]
        and other.x >= piece.x + piece.length
        and _shared(piece.y, piece.width, other.y, other.width) > 0
        and other.z + other.height > piece.z
        and (hold.strict or other.z < piece.z + piece.height)
    )


@kernel
def find_columns(hold: Hold, at: int) -> None:
    """Record the piece's columns: its whole base on the floor, else parts of its supports'."""
    piece = hold.pieces[at]
    hold.first_column[at + 1] = hold.first_column[at]
    if piece.z == 0:
        _add_column(hold, at, piece.x, piece.y, piece.x + piece.length, piece.y + piece.width)
    for earlier in range(at):
        if hold.pieces[earlier].z + hold.pieces[earlier].height == piece.z:
            for number in range(hold.first_column[earlier], hold.first_column[earlier + 1]):
                below = hold.columns[number]
                _add_column(hold, at, below.x, below.y, below.x_end, below.y_end)


@kernel
def _add_column(hold: Hold, at: int, x: int, y: int, x_end: int, y_end: int) -> None:
    piece, number = hold.pieces[at], hold.first_column[at + 1]
    if number - hold.first_column[at] < _COLUMNS_A_BOX:
        column = hold.columns[number]
        column.x, column.x_end = max(x, piece.x), min(x_end, piece.x + piece.length)
        column.y, column.y_end = max(y, piece.y), min(y_end, piece.y + piece.width)
        if column.x < column.x_end and column.y < column.y_end:
            hold.first_column[at + 1] += 1


@kernel
def _balances(hold: Hold, at: int) -> bool:
    """Constraint (5): the columns' corners, seen from the centre, span at least half a turn."""
    piece, first = hold.pieces[at], hold.first_column[at]
    right_u = right_v = left_u = left_v = 0  # the edges of the angle that they span so far
    for corner in range(4 * (hold.first_column[at + 1] - first)):
        column = hold.columns[first + corner // 4]
        u = 2 * ((column.x_end if corner & 1 else column.x) - piece.x) - piece.length
        v = 2 * ((column.y_end if corner & 2 else column.y) - piece.y) - piece.width
        if corner == 0:
            right_u, right_v, left_u, left_v = u, v, u, v
        past_right, before_left = right_u * v - right_v * u, u * left_v - v * left_u
        if past_right == 0 and right_u * u + right_v * v <= 0:
            return True
        if past_right > 0 and before_left < 0:
            left_u, left_v = u, v
        elif past_right < 0 and before_left > 0:
            right_u, right_v = u, v
        elif past_right < 0:
            return True
    return False
