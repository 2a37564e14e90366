"""A hold that is being loaded: where a box comes to rest, and whether the rules allow it there.

Boxes come in reverse order of unloading and are lowered from above. So nothing is ever on top of
a new box, and only what stands between it and the door can break the unloading order.
"""

from typing import NamedTuple

import numpy as np

from vrpopt.heuristics.papers.boxes import Boxes, Piece
from vrpopt.jit import inlined, kernel
from vrpopt.packing.columns import Patch, clip, surround
from vrpopt.problem.items import Loading
from vrpopt.problem.matrices import Ints
from vrpopt.records import Table, table

# Columns beyond this many a box are forgotten, which can only make a stable box seem unstable.
_COLUMNS_A_BOX = 32


class Hold(NamedTuple):
    boxes: Boxes
    turn: Ints  # [item]: a lower turn is unloaded earlier
    pieces: Table[Piece]
    columns: Table[Patch]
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
        columns=table(Patch, _COLUMNS_A_BOX * count),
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
    piece, columns, first = hold.pieces[at], hold.columns, hold.first_column[at]
    x, y, x_end, y_end, end = piece.x, piece.y, piece.x + piece.length, piece.y + piece.width, first
    if piece.z == 0:
        whole = columns[end]
        whole.x, whole.y, whole.x_end, whole.y_end = x, y, x_end, y_end
        end += 1
    for earlier in range(at):
        if hold.pieces[earlier].z + hold.pieces[earlier].height == piece.z:
            for number in range(hold.first_column[earlier], hold.first_column[earlier + 1]):
                if end - first < _COLUMNS_A_BOX:
                    end += clip(columns[end], columns[number], x, y, x_end, y_end)
    hold.first_column[at + 1] = end


@inlined
def _balances(hold: Hold, at: int) -> bool:
    """The paper's constraint (5)."""
    piece, first, end = hold.pieces[at], hold.first_column[at], hold.first_column[at + 1]
    return surround(hold.columns, first, end, 2 * piece.x + piece.length, 2 * piece.y + piece.width)
