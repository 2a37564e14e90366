"""Choose among the spots that a piece could take."""

from vrpopt.chance import uniform
from vrpopt.jit import inlined
from vrpopt.packing.fast.state import Bay, Piece

_FAVOUR = 10.0


@inlined
def propose(bay: Bay, piece: Piece, shape: int, corner: tuple[int, int, int], cost: float) -> None:
    """Offer `bay.choice` a spot that keeps every rule."""
    taste, choice = bay.taste, bay.choice
    x, y, z = corner
    in_line = shape == piece.shape and y == piece.y
    if taste.unrest > 0:
        if in_line and x == piece.x:
            return
        cost += taste.unrest * uniform(bay)
    elif in_line:
        cost -= taste.loyalty * (2 if x == piece.x else 1)
    if shape == taste.shape:
        cost -= _FAVOUR
    if cost < choice.cost:
        choice.cost, choice.shape = cost, shape
        choice.x, choice.y, choice.z = x, y, z
