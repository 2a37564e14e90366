"""The data that the packing kernels share.

A *question* is a vehicle type and the first `control.stops` entries of `unloading`. A *piece* is
an item of the instance, and a *block* is a piece where the load under construction has put it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.problem.matrices import Ints
from vrpopt.tables import Table

NONE = -1


class Rules(NamedTuple):
    flat: bool
    ordered: bool  # there is a LIFO rule; if neither of the next two, the standard one
    strict: bool
    contact: bool
    support: float  # the share of a base that must rest on boxes; 0 without that rule
    gravity: bool


class Size:
    length: int
    width: int
    height: int


class Owner:
    """A node's pieces."""

    first: int
    end: int
    volume: float


class Piece:
    shapes: int
    volume: float
    fragile: bool
    narrowest: int
    turn: int
    rank: float
    # Its spot in the load that the search stands on. Without one, `shape` is NONE.
    shape: int
    x: int
    y: int
    z: int


class Block:
    piece: int
    shape: int
    x: int
    y: int
    z: int
    x_end: int
    y_end: int
    z_end: int
    turn: int
    fragile: bool
    first_patch: int
    end_patch: int


class Patch:
    """A part of a block's base that has a solid column down to the floor."""

    x: int
    y: int
    x_end: int
    y_end: int


class Ledge:
    """A step of the skyline, from `y` to the next ledge's. `turn` is its outermost piece's."""

    y: int
    x: int
    turn: int


class Choice:
    """The best spot so far for the piece in hand."""

    cost: float
    shape: int
    x: int
    y: int
    z: int


class Taste:
    """The weights in the cost of a spot."""

    depth: float
    height: float
    waste: float
    contact: float
    # A shape that every piece takes if it can, so that equal pieces line up; or NONE.
    shape: int
    # For the spot that a piece had before.
    loyalty: float
    # Above 0, the piece in hand must leave that spot, and its costs are blurred by this much.
    unrest: float


class Entry:
    """What is known of a question. A free slot has the key 0."""

    key: np.uint64
    effort: int
    # The least share of the hold that the pieces left over have come to.
    shortfall: float
    # Its rows of `Bay.spots`, if it has been loaded.
    first: int
    end: int


class Control:
    seed: np.uint64
    random: np.uint64
    entries: int
    spots: int
    # An estimate of the nanoseconds spent on packing, which is the same on every machine.
    work: int

    kind: int
    stops: int
    key: np.uint64
    # Whether the memory holds this question as its mirror image.
    mirrored: bool

    # The search for a load, which goes on from here if the same question is asked next.
    searched: np.uint64
    searched_mirrored: bool
    pieces: int
    volume: float
    # Whether it loads from the door inwards.
    backwards: bool
    rounds: int
    patience: int
    stale: int
    lost: float
    last_lost: int

    # The load under construction.
    blocks: int
    ledges: int
    covered: int
    stamp: int


class Bay(NamedTuple):
    rules: Rules
    holds: Table[Size]
    owners: Table[Owner]
    pieces: Table[Piece]
    sizes: Table[Size]  # [piece, shape]

    control: Control
    unloading: Ints
    entries: Table[Entry]
    spots: NDArray[np.int32]  # piece, shape, x, y, z

    order: Ints
    trial: Ints
    # The least width of the pieces after each position of `trial`.
    narrowest: Ints
    taste: Taste
    choice: Choice
    blocks: Table[Block]
    patches: Table[Patch]
    ledges: Table[Ledge]
    lane: Ints
    flanks: Ints
    tried: Ints  # [axis, a coordinate's last bits]
