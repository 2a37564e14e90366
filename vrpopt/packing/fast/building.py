"""Build a load from an order of the pieces, each at the best spot that is left for it.

A box that finds no spot may get a *makeshift*: one that carries too little of it. This counts
against the load by what it lacks, and so leads the search to supports that only just suffice.
"""

import math

from vrpopt.chance import uniform
from vrpopt.jit import inlined, kernel
from vrpopt.packing.fast.columns import find_columns
from vrpopt.packing.fast.skyline import clear_floor, raise_skyline, scan_floor
from vrpopt.packing.fast.stacking import scan_hold
from vrpopt.packing.fast.state import NONE, Bay

# A makeshift's lack: the least, and the rise with the share of its base that is short of support.
_LEAST_LACK, _LACK_SLOPE = 0.12, 1.5
_MOST_SHORTAGE = 0.35


@inlined
def _put(bay: Bay, index: int, lack: float) -> None:
    """Add a piece at the chosen spot."""
    choice, piece = bay.choice, bay.pieces[index]
    block, size = bay.blocks[bay.control.blocks], bay.sizes[index, choice.shape]
    block.piece, block.shape, block.lack = index, choice.shape, lack
    block.turn, block.fragile = piece.turn, piece.fragile
    block.x, block.x_end = choice.x, choice.x + size.length
    block.y, block.y_end = choice.y, choice.y + size.width
    block.z, block.z_end = choice.z, choice.z + size.height
    if bay.rules.flat:
        raise_skyline(bay, block)
    elif bay.rules.gravity:
        find_columns(bay, block)
    bay.control.blocks += 1


@inlined
def _find_spot(bay: Bay, at: int, stays: bool, most_lack: float) -> float:
    """Look in the piece's old lane if it `stays`, then everywhere, then for a makeshift.

    Returns the lack of what is left in `bay.choice`.
    """
    index, choice, taste, rules = bay.trial[at], bay.choice, bay.taste, bay.rules
    choice.shape, choice.cost, taste.support = NONE, math.inf, rules.support
    while True:
        if rules.flat:
            scan_floor(bay, index, bay.narrowest[at], stays)
        else:
            scan_hold(bay, index, stays)
        makeshift = taste.support < rules.support
        if choice.shape != NONE:
            shortage = max(0.0, rules.support - choice.carried)
            return _LEAST_LACK + _LACK_SLOPE * shortage if makeshift else 0.0
        if not stays:
            shortage = min((most_lack - _LEAST_LACK) / _LACK_SLOPE, _MOST_SHORTAGE)
            if makeshift or not taste.makeshifts or not 0 < shortage < rules.support:
                return 1.0
            taste.support = rules.support - shortage
        stays = False


@kernel
def build(bay: Bay, limit: float) -> float:
    """The weight that `bay.trial` leaves over, or infinity once that is sure to pass `limit`."""
    control, choice, hold = bay.control, bay.choice, bay.holds[bay.control.kind]
    change, taste = bay.change, bay.taste
    control.blocks = 0
    clear_floor(bay)
    narrowest = hold.width
    for at in range(control.pieces - 1, change.first - 1, -1):
        bay.narrowest[at] = narrowest
        narrowest = min(narrowest, bay.pieces[bay.trial[at]].narrowest)
    lost, waiting = 0.0, control.volume
    for at in range(control.pieces):
        index = bay.trial[at]
        piece = bay.pieces[index]
        if at < change.first:
            choice.shape, choice.x, choice.y, choice.z = piece.shape, piece.x, piece.y, piece.z
            lack = piece.lack
        else:
            taste.unrest, taste.x, taste.y = 0.0, piece.x, piece.y
            stays = piece.lack == 0 and uniform(bay) < taste.inertia
            if at == change.first:
                taste.unrest, stays = change.unrest, change.along != 0 or change.across != 0
                taste.x, taste.y = piece.x + change.along, piece.y + change.across
            lack = _find_spot(bay, at, stays, (limit - lost) / piece.weight)
        waiting -= piece.volume
        lost += lack * piece.weight
        if choice.shape != NONE:
            _put(bay, index, lack)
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
            piece.lack = block.lack
            placed += 1
        else:
            piece.shape, piece.lack = NONE, 1.0
        if piece.lack:
            control.last_lost = at
