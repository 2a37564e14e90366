"""A randomised local search over the order of the pieces, their shapes and their spots.

It minimises the volume left over (after Wei, Zhang, Zhang and Lim, 2015), in which a piece weighs
the more the longer it has been. Each round begins with another sorting rule and another taste in
spots, and ends when it has stopped improving.
"""

import math

import numpy as np

from vrpopt.chance import below, scramble, uniform
from vrpopt.jit import by_reference, entry, inlined, kernel
from vrpopt.packing.fast.building import adopt, build
from vrpopt.packing.fast.memory import claim, is_loaded, look_up, mirror_x, read_load, write_load
from vrpopt.packing.fast.mutation import change_nothing, draw_taste, mutate
from vrpopt.packing.fast.state import FAR, NONE, Bay, Entry

# A worse load stands with a chance that falls off over this share of the weight left over.
_HEAT = 0.04
# The weight that a piece gains while left over, as a share of the mean volume, in as many orders
# as there are pieces.
_PRESSURE = 0.1
# Makeshifts slow the search down, and only the hardest loads need them.
_MAKESHIFT_EFFORT = 1000


@inlined
def order_work(bay: Bay, pieces: int) -> int:
    """About how many nanoseconds it takes to try one order."""
    if bay.rules.flat:
        return pieces * (80 + 3 * pieces)
    return pieces * (150 + 25 * pieces)


@inlined
def room(bay: Bay, kind: int) -> float:
    hold = bay.holds[kind]
    return float(hold.length * hold.width * hold.height)


@kernel
def _begin(bay: Bay, known: Entry) -> None:
    control = bay.control
    control.searched, control.searched_mirrored = control.key, control.mirrored
    control.random = scramble(control.seed + control.key + np.uint64(known.effort))
    control.pieces, control.volume, control.backwards = 0, 0.0, False
    control.lowest = control.narrowest = FAR
    control.rounds = control.stale = control.patience = 0
    for turn in range(control.stops):
        owner = bay.owners[bay.unloading[turn]]
        control.volume += owner.volume
        for index in range(owner.first, owner.end):
            bay.pieces[index].turn = turn if bay.rules.ordered else 0
            control.lowest = min(control.lowest, bay.pieces[index].lowest)
            control.narrowest = min(control.narrowest, bay.pieces[index].narrowest)
            bay.pieces[index].weight = bay.pieces[index].volume
            bay.order[control.pieces] = index
            control.pieces += 1


@kernel
def _sort(bay: Bay) -> None:
    """Put the last to be unloaded first, and within a turn the lowest rank."""
    for count in range(bay.control.pieces):
        index, at = bay.order[count], count
        piece = bay.pieces[index]
        while at:
            other = bay.pieces[bay.trial[at - 1]]
            if other.turn > piece.turn or (other.turn == piece.turn and other.rank <= piece.rank):
                break
            bay.trial[at] = bay.trial[at - 1]
            at -= 1
        bay.trial[at] = index


@kernel
def _begin_round(bay: Bay, warm: bool) -> None:
    """A `warm` round rebuilds the load whose spots the pieces have, and adds the rest."""
    control = bay.control
    turn_round = bay.rules.flat and not warm and below(bay, 2) == 0
    control.backwards ^= turn_round
    rule, blur = below(bay, 4), 1.5 * uniform(bay) if control.rounds else 0.0
    for at in range(control.pieces):
        piece, size = bay.pieces[bay.order[at]], bay.sizes[bay.order[at], 0]
        piece.weight = (piece.weight + piece.volume) / 2
        if turn_round:
            piece.turn = -piece.turn
        piece.lack = 0.0 if warm and piece.shape != NONE else 1.0
        if piece.lack == 0:
            piece.rank = piece.x if bay.rules.flat else piece.z
            continue
        bulk = (size.length, size.width, size.length * size.width, int(piece.volume))[rule]
        # These ranks come after every coordinate, and the fragile pieces last.
        piece.shape = NONE
        piece.rank = 1e6 * (1 + piece.fragile) - math.log(1 + bulk) - blur * uniform(bay)
    _sort(bay)
    draw_taste(bay)
    change_nothing(bay)
    control.rounds += 1
    # Most rounds are short, and one in 2^k is 2^k times as long.
    control.patience = 2 * control.pieces * (control.rounds & -control.rounds)
    # With many pieces, another taste changes more than a few mutations can.
    if not warm and control.rounds <= control.pieces // 4 - 4:
        control.patience = 0
        bay.taste.shape = max(NONE, control.rounds % 4 - 2)
    control.lost = control.least_left = math.inf


@kernel
def _press(bay: Bay) -> float:
    """Add weight to the pieces that are left over, and return their volume."""
    control, left = bay.control, 0.0
    control.lost = 0.0
    for at in range(control.pieces):
        piece = bay.pieces[bay.order[at]]
        if piece.lack:
            piece.weight += _PRESSURE * control.volume / control.pieces**2
            left += piece.lack * piece.volume
            control.lost += piece.lack * piece.weight
    return left


@kernel
def search(bay: Bay, known: Entry, orders: int, warm: bool) -> bool:
    """Try more orders for the question just looked up. A load that is found is remembered.

    With `warm`, the search starts from the spots that the pieces have.
    """
    control = bay.control
    if warm or control.searched != control.key or control.searched_mirrored != control.mirrored:
        _begin(bay, known)
    claim(bay, known)
    for _ in range(orders):
        if control.stale >= control.patience:
            _begin_round(bay, warm and control.rounds == 0)
            hard = known.effort > _MAKESHIFT_EFFORT and bay.rules.support > 0
            bay.taste.makeshifts = hard and below(bay, 2) == 0
        else:
            mutate(bay)
        limit = control.lost * (1 - _HEAT * math.log(1 - uniform(bay)))
        lost = build(bay, limit)
        known.effort += 1
        control.work += order_work(bay, control.pieces)
        control.stale += 1
        if lost <= limit:
            adopt(bay)
        left = _press(bay)
        known.shortfall = min(known.shortfall, left / room(bay, control.kind))
        if left < control.least_left:
            control.least_left, control.stale = left, 0
        if lost == 0:
            for at in range(control.pieces if control.backwards else 0):
                piece = bay.pieces[bay.order[at]]
                piece.x = mirror_x(bay, bay.order[at], piece)
            write_load(bay, known)
            return True
    return False


@entry
def answer(whole_bay: Bay, effort: int, most_orders: int) -> int:
    """Work on the question, and return how many of `effort` orders are yet to be tried.

    Returns NONE if it is loaded, and then the pieces have their spots.
    """
    bay = by_reference(whole_bay)
    known = bay.entries[look_up(bay)]
    if is_loaded(known):
        read_load(bay, known)
        return NONE
    if known.effort < effort and search(bay, known, min(effort - known.effort, most_orders), False):
        return NONE
    return max(0, effort - known.effort)


@entry
def memorise(whole_bay: Bay) -> None:
    """Take the pieces' spots as the question's answer, unless it has one."""
    bay = by_reference(whole_bay)
    known = bay.entries[look_up(bay)]
    bay.control.searched = np.uint64(0)
    if not is_loaded(known):
        write_load(bay, known)
