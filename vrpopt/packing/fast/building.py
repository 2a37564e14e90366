"""Build a load from an order of the pieces, each at the best spot that is left for it."""

import math

from vrpopt.jit import inlined, kernel
from vrpopt.packing.fast.columns import find_columns
from vrpopt.packing.fast.skyline import clear_floor, raise_skyline, scan_floor
from vrpopt.packing.fast.stacking import scan_hold
from vrpopt.packing.fast.state import NONE, Bay


@inlined
def _put(bay: Bay, index: int) -> None:
    """Add a piece at the chosen spot."""
    choice, piece = bay.choice, bay.pieces[index]
    block, size = bay.blocks[bay.control.blocks], bay.sizes[index, choice.shape]
    block.piece, block.shape = index, choice.shape
    block.turn, block.fragile = piece.turn, piece.fragile
    block.x, block.x_end = choice.x, choice.x + size.length
    block.y, block.y_end = choice.y, choice.y + size.width
    block.z, block.z_end = choice.z, choice.z + size.height
    if bay.rules.flat:
        raise_skyline(bay, block)
    elif bay.rules.gravity:
        find_columns(bay, block)
    bay.control.blocks += 1


@kernel
def build(bay: Bay, first: int, unrest: float, limit: float) -> float:
    """The volume that `bay.trial` leaves over, or infinity once that is sure to pass `limit`.

    The pieces before the position `first` keep their spots, and the one there has the `unrest`.
    """
    control, choice, hold = bay.control, bay.choice, bay.holds[bay.control.kind]
    control.blocks = 0
    clear_floor(bay)
    narrowest = hold.width
    for at in range(control.pieces - 1, first - 1, -1):
        bay.narrowest[at] = narrowest
        narrowest = min(narrowest, bay.pieces[bay.trial[at]].narrowest)
    lost, waiting = 0.0, control.volume
    for at in range(control.pieces):
        index = bay.trial[at]
        piece = bay.pieces[index]
        if at < first:
            choice.shape, choice.x, choice.y, choice.z = piece.shape, piece.x, piece.y, piece.z
        else:
            choice.shape, choice.cost = NONE, math.inf
            bay.taste.unrest = unrest if at == first else 0.0
            if bay.rules.flat:
                scan_floor(bay, index, bay.narrowest[at])
            else:
                scan_hold(bay, index)
        waiting -= piece.volume
        if choice.shape == NONE:
            lost += piece.volume
        else:
            _put(bay, index)
        crowded = (
            bay.rules.flat and lost + waiting + control.covered > limit + hold.length * hold.width
        )
        if lost > limit or crowded:
            return math.inf
    return lost


@kernel
def adopt(bay: Bay) -> None:
    """Let the search stand on the load just built."""
    control, placed = bay.control, 0
    for at in range(control.pieces):
        index = bay.order[at] = bay.trial[at]
        piece, block = bay.pieces[index], bay.blocks[placed]
        if placed < control.blocks and block.piece == index:
            piece.shape, piece.x, piece.y, piece.z = block.shape, block.x, block.y, block.z
            placed += 1
        else:
            piece.shape, control.last_lost = NONE, at
