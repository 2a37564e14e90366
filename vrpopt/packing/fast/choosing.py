"""Choose among the spots that a piece could take."""

import math

from vrpopt.chance import uniform
from vrpopt.jit import inlined
from vrpopt.packing.fast.state import Bay, Piece

_FAVOUR = 10.0


@inlined
def biased(bay: Bay, piece: Piece, shape: int, x: int, y: int, cost: float) -> float:
    """A spot's cost, given where the piece was before and whether it should stay there."""
    taste = bay.taste
    in_line = shape == piece.shape and y == taste.y
    if taste.unrest > 0:
        if in_line and x == taste.x:
            return math.inf
        cost += taste.unrest * uniform(bay)
    elif in_line:
        cost -= taste.loyalty * (2 if x == taste.x else 1)
    return cost - _FAVOUR if shape == taste.shape else cost


@inlined
def choose(bay: Bay, shape: int, corner: tuple[int, int, int], cost: float) -> None:
    choice = bay.choice
    choice.cost, choice.shape = cost, shape
    choice.x, choice.y, choice.z = corner
