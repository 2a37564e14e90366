"""A randomised local search over the order of the pieces, their shapes and their spots.

It minimises the volume left over (after Wei, Zhang, Zhang and Lim, 2015). Each round begins with
another sorting rule and another taste in spots, and ends when it has stopped improving.
"""

import math

import numpy as np

from vrpopt.chance import below, scramble, uniform
from vrpopt.jit import by_reference, entry, inlined, kernel
from vrpopt.packing.fast.building import adopt, build
from vrpopt.packing.fast.memory import claim, is_loaded, look_up, mirror_x, read_load, write_load
from vrpopt.packing.fast.state import NONE, Bay, Entry

# More than any difference in cost between two spots.
_FULL_LOYALTY = 1e3
_DISLOYAL_CHANCE = 0.5
_OUT_OF_TURN_CHANCE = 0.25
_NEW_SPOT_CHANCE = 0.5


@inlined
def order_work(bay: Bay, pieces: int) -> int:
    """About how many nanoseconds it takes to try one order."""
    if bay.rules.flat:
        return pieces * (80 + 3 * pieces)
    return pieces * pieces * (80 + pieces // 2)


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
    control.rounds = control.stale = control.patience = 0
    for turn in range(control.stops):
        owner = bay.owners[bay.unloading[turn]]
        control.volume += owner.volume
        for index in range(owner.first, owner.end):
            bay.pieces[index].turn = turn if bay.rules.ordered else 0
            bay.order[control.pieces] = index
            control.pieces += 1


@kernel
def _draw_taste(bay: Bay) -> None:
    """From deepest-bottom-left to least waste and most contact, and the blends between."""
    taste, control, hold = bay.taste, bay.control, bay.holds[bay.control.kind]
    taste.shape = NONE
    taste.depth = 0.5 * (0.05 + uniform(bay)) / hold.length
    taste.height = (uniform(bay) - 0.5) / hold.height
    taste.waste = 3 * uniform(bay) * control.pieces / control.volume
    taste.contact = 2 * uniform(bay)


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
    rule, blur = below(bay, 4), uniform(bay) if control.rounds else 0.0
    for at in range(control.pieces):
        piece, size = bay.pieces[bay.order[at]], bay.sizes[bay.order[at], 0]
        if turn_round:
            piece.turn = -piece.turn
        if warm and piece.shape != NONE:
            piece.rank = piece.x if bay.rules.flat else piece.z
            continue
        bulk = (size.length, size.width, size.length * size.width, int(piece.volume))[rule]
        # These ranks come after every coordinate, and the fragile pieces last.
        piece.shape = NONE
        piece.rank = 1e6 * (1 + piece.fragile) - math.log(1 + bulk) - blur * uniform(bay)
    _sort(bay)
    _draw_taste(bay)
    bay.taste.loyalty = _FULL_LOYALTY
    control.rounds += 1
    # Most rounds are short, and one in 2^k is 2^k times as long.
    control.patience = int(1.5 * control.pieces * (control.rounds & -control.rounds))
    # With many pieces, another taste changes more than a few mutations can.
    if not warm and control.rounds <= control.pieces // 4 - 4:
        control.patience = 0
        bay.taste.shape = max(NONE, control.rounds % 4 - 2)
    control.lost = math.inf


@kernel
def _mutate(bay: Bay) -> tuple[int, float]:
    """Make a trial order. Returns the first position to build anew, and the unrest there."""
    control, trial = bay.control, bay.trial
    for at in range(control.pieces):
        trial[at] = bay.order[at]
    bay.taste.loyalty = 0.0 if uniform(bay) < _DISLOYAL_CHANCE else 0.7 * uniform(bay)
    # No change behind the last piece that was left over can make room for it.
    source = low = high = below(bay, control.last_lost + 1)
    turn = bay.pieces[trial[source]].turn
    while low > 0 and bay.pieces[trial[low - 1]].turn == turn:
        low -= 1
    while high + 1 < control.pieces and bay.pieces[trial[high + 1]].turn == turn:
        high += 1
    if uniform(bay) < _OUT_OF_TURN_CHANCE:
        low, high = max(0, low - 3), min(control.pieces - 1, high + 3)
    placed = bay.pieces[trial[source]].shape != NONE
    if low == high or (placed and uniform(bay) < _NEW_SPOT_CHANCE):
        return source if placed else below(bay, source), 0.01 + 2 * uniform(bay)
    target = low + below(bay, high - low)
    target += target >= source
    moved, step = trial[source], 1 if target > source else -1
    if below(bay, 2):
        trial[source] = trial[target]
    else:
        for at in range(source, target, step):
            trial[at] = trial[at + step]
    trial[target] = moved
    return min(source, target), 0.0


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
        first, unrest = 0, 0.0
        if control.stale >= control.patience:
            _begin_round(bay, warm and control.rounds == 0)
        else:
            first, unrest = _mutate(bay)
        lost = build(bay, first, unrest, control.lost)
        known.effort += 1
        control.work += order_work(bay, control.pieces)
        control.stale = 0 if lost < control.lost else control.stale + 1
        if lost <= control.lost:
            adopt(bay)
            control.lost = lost
            known.shortfall = min(known.shortfall, lost / room(bay, control.kind))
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
