"""Rectangles: each is pushed in from the door until it meets the skyline of those before it.

Every load can be built in this way, and under a LIFO rule in the reverse order of unloading.
"""

from vrpopt.jit import inlined, kernel
from vrpopt.packing.fast.choosing import biased, choose
from vrpopt.packing.fast.state import Bay, Block, Ledge

_LAST_TURN = 1 << 40


@inlined
def _set(ledge: Ledge, y: int, x: int, turn: int) -> None:
    ledge.y, ledge.x, ledge.turn = y, x, turn


@kernel
def clear_floor(bay: Bay) -> None:
    """The side walls are ledges too, which reach the door. The floor's begin at index 1."""
    hold = bay.holds[bay.control.kind]
    _set(bay.ledges[0], -1, hold.length, _LAST_TURN)
    _set(bay.ledges[1], 0, 0, _LAST_TURN)
    _set(bay.ledges[2], hold.width, hold.length, _LAST_TURN)
    bay.control.ledges, bay.control.covered = 3, 0


@inlined
def _weigh(bay: Bay, index: int, shape: int, y: int, first: int, narrowest: int) -> None:
    """Propose the spot at `y`, which is on the ledge `first`."""
    ledges, piece, size = bay.ledges, bay.pieces[index], bay.sizes[index, shape]
    hold, taste = bay.holds[bay.control.kind], bay.taste
    y_end, beyond = y + size.width, first
    x = behind = touching = 0
    while ledges[beyond].y < y_end:
        ledge = ledges[beyond]
        if ledge.turn < piece.turn or ledge.x + size.length > hold.length:
            return
        beyond += 1
        span = min(ledges[beyond].y, y_end) - max(ledge.y, y)
        behind += span * ledge.x
        if ledge.x > x:
            x, touching = ledge.x, 0
        if ledge.x == x:
            touching += span
    waste = x * size.width - behind

    left = first - 1
    while ledges[left].x <= x:
        left -= 1
    while ledges[beyond].x <= x:
        beyond += 1
    for wall, gap in ((left, y - ledges[left + 1].y), (beyond, ledges[beyond].y - y_end)):
        alongside = min(ledges[wall].x - x, size.length)
        if gap == 0:
            touching += alongside
        elif gap < narrowest:
            waste += gap * alongside
    cost = taste.depth * (2 * x + size.length) + taste.waste * waste
    cost -= taste.contact * touching / (size.length + size.width)
    cost = biased(bay, piece, shape, x, y, cost)
    if cost < bay.choice.cost:
        choose(bay, shape, (x, y, 0), cost)


@inlined
def _corner(bay: Bay, width: int, number: int) -> int:
    """In turn: where the piece was, then flush with each end of each ledge."""
    if number == 1:
        return bay.taste.y
    return bay.ledges[number // 2 + number % 2].y - number % 2 * width


@kernel
def scan_floor(bay: Bay, index: int, narrowest: int, stays: bool) -> None:
    """Offer `bay.choice` the spots for a piece. If it `stays`, only its old lane.

    No piece after it is narrower than `narrowest`.
    """
    piece, room = bay.pieces[index], bay.holds[bay.control.kind].width
    corners = 2 if stays else 2 * bay.control.ledges - 2
    for shape in range(piece.shape if stays else 0, piece.shape + 1 if stays else piece.shapes):
        width = bay.sizes[index, shape].width
        recalled = shape == piece.shape and bay.taste.loyalty > 0
        for number in range(1 if recalled or stays else 2, corners):
            y = _corner(bay, width, number)
            if 0 <= y <= room - width:
                first = number // 2 if number > 1 else bay.control.ledges - 2
                while bay.ledges[first].y > y:
                    first -= 1
                _weigh(bay, index, shape, y, first, narrowest)


@kernel
def raise_skyline(bay: Bay, block: Block) -> None:
    ledges, control = bay.ledges, bay.control
    first = 1
    while ledges[first + 1].y <= block.y:
        first += 1
    last = first
    while ledges[last].y < block.y_end:
        span = min(ledges[last + 1].y, block.y_end) - max(ledges[last].y, block.y)
        control.covered += span * (block.x_end - ledges[last].x)
        last += 1
    # The ledges from `rest` on stay, and the first of them may lose its beginning.
    rest = last if ledges[last].y == block.y_end else last - 1
    own = first if ledges[first].y == block.y else first + 1
    shift = own + 1 - rest
    for step in range(control.ledges - rest if shift else 0):
        at = control.ledges - 1 - step if shift > 0 else rest + step
        _set(ledges[at + shift], ledges[at].y, ledges[at].x, ledges[at].turn)
    _set(ledges[own], block.y, block.x_end, block.turn)
    ledges[own + 1].y = block.y_end
    control.ledges += shift
