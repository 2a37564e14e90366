"""Change the load that the search stands on: its order, one piece's spot, or the taste in spots."""

from vrpopt.chance import below, uniform
from vrpopt.jit import inlined, kernel
from vrpopt.packing.fast.state import NONE, Bay

# More than any difference in cost between two spots.
_FULL_LOYALTY = 1e3
_DISLOYAL_CHANCE = 0.6
_INERTIA = 0.83
_OUT_OF_TURN_CHANCE = 0.5
_SWAP_CHANCE = 0.4
_NEW_TASTE_CHANCE = 0.25
# In a round with makeshifts, whose lack a short slide often mends.
_MAKESHIFT_SLIDE_CHANCE = 0.4
# As a share of the piece's side.
_LONGEST_SLIDE = 0.3


@kernel
def draw_taste(bay: Bay) -> None:
    """From deepest first to least waste and most contact, and the blends between."""
    taste, control, hold = bay.taste, bay.control, bay.holds[bay.control.kind]
    taste.shape = NONE
    taste.depth = 0.5 * (0.05 + uniform(bay)) / hold.length
    taste.height = 1.8 * (uniform(bay) - 0.8) / hold.height
    taste.waste = bay.habits.waste * uniform(bay) * control.pieces / control.volume
    taste.contact = 3 * uniform(bay)


@inlined
def change_nothing(bay: Bay) -> None:
    """Let every piece keep its spot if it can."""
    change, taste = bay.change, bay.taste
    change.first, change.unrest, change.along, change.across = 0, 0.0, 0, 0
    taste.loyalty, taste.inertia = _FULL_LOYALTY, 1.0


@inlined
def _slide(bay: Bay, index: int) -> None:
    piece, hold = bay.pieces[index], bay.holds[bay.control.kind]
    size, lengthwise = bay.sizes[index, piece.shape], uniform(bay) < 0.6
    room, side, now = (
        (hold.length, size.length, piece.x) if lengthwise else (hold.width, size.width, piece.y)
    )
    step = 1 + int(_LONGEST_SLIDE * side * uniform(bay))
    onward = now == 0 or (now + side < room and uniform(bay) < 0.6)
    step = min(step, room - side - now) if onward else -min(step, now)
    bay.change.along, bay.change.across = (step, 0) if lengthwise else (0, step)


@inlined
def _range_of(bay: Bay, source: int) -> tuple[int, int]:
    """The first and last position that a piece may move to: its turn's, or a little beyond."""
    trial, last, low, high = bay.trial, bay.control.pieces - 1, source, source
    turn = bay.pieces[trial[source]].turn
    while low > 0 and bay.pieces[trial[low - 1]].turn == turn:
        low -= 1
    while high < last and bay.pieces[trial[high + 1]].turn == turn:
        high += 1
    reach = 1 + below(bay, 3) if uniform(bay) < _OUT_OF_TURN_CHANCE else 0
    return max(0, low - reach), min(last, high + reach)


@kernel
def mutate(bay: Bay) -> None:
    """Set `bay.trial` and `bay.change` for the next build."""
    control, trial, taste, change = bay.control, bay.trial, bay.taste, bay.change
    for at in range(control.pieces):
        trial[at] = bay.order[at]
    change_nothing(bay)
    # No change behind the last piece that was left over can make room for it.
    source = control.last_lost
    if uniform(bay) >= bay.habits.lost_chance:
        source = int(uniform(bay) ** bay.habits.earliness * (source + 1))
    placed = bay.pieces[trial[source]].shape != NONE
    slide_chance = _MAKESHIFT_SLIDE_CHANCE if taste.makeshifts else bay.habits.slide_chance
    if placed and uniform(bay) < slide_chance:
        change.first = source
        _slide(bay, trial[source])
        return

    taste.loyalty = 0.0 if uniform(bay) < _DISLOYAL_CHANCE else 0.4 * uniform(bay)
    taste.inertia = _INERTIA if uniform(bay) < bay.habits.inertia_chance else 0.0
    if uniform(bay) < _NEW_TASTE_CHANCE:
        draw_taste(bay)
    low, high = _range_of(bay, source)
    if low == high or (placed and uniform(bay) < bay.habits.new_spot_chance):
        change.first = source if placed else below(bay, source)
        change.unrest = 0.01 + 3 * uniform(bay)
        return
    target = low + below(bay, high - low)
    target += target >= source
    moved, step = trial[source], 1 if target > source else -1
    if uniform(bay) < _SWAP_CHANCE:
        trial[source] = trial[target]
    else:
        for at in range(source, target, step):
            trial[at] = trial[at + step]
    trial[target] = moved
    change.first = min(source, target)
