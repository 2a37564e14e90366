"""The data that the packing kernels share.

A *question* is a vehicle type and the first `control.stops` entries of `unloading`. A *piece* is
an item of the instance, and a *block* is a piece where the load under construction has put it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.packing.columns import Patch
from vrpopt.problem.matrices import Ints
from vrpopt.records import Table

NONE = -1
# Beyond any coordinate.
FAR = 1 << 40


class Rules(NamedTuple):
    flat: bool
    ordered: bool  # there is a LIFO rule; if neither of the next two, the standard one
    strict: bool
    contact: bool
    support: float  # the share of a base that must rest on boxes; 0 without that rule
    gravity: bool


class Habits(NamedTuple):
    """Where the search for rectangles differs from that for boxes."""

    # The most that shut-in space weighs.
    waste: float
    # The chance that a change is to the last piece left over. If not, it is to an earlier one,
    # which lies the nearer to the beginning the more `earliness` exceeds 1.
    lost_chance: float
    earliness: float
    slide_chance: float
    new_spot_chance: float
    inertia_chance: float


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
    lowest: int
    # What it costs to leave the piece over.
    weight: float
    turn: int
    rank: float
    # Its spot in the load that the search stands on. Without one, `shape` is NONE.
    shape: int
    x: int
    y: int
    z: int
    # The share of its weight that counts against that load: 1 without a spot, 0 if well carried.
    lack: float


class Block:
    piece: int
    lack: float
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


class Obstacle:
    """A block that the box in hand may not overlap in the floor plan, at its present level."""

    x: int
    y: int
    x_end: int
    y_end: int
    # In the same lane, the order of unloading keeps the whole box between these.
    least_x: int
    most_x: int
    # The height that the two share, and whether their tops are level.
    beside: int
    flush: bool


class Ledge:
    """A step of the skyline, from `y` to the next ledge's. `turn` is its outermost piece's."""

    y: int
    x: int
    turn: int


class Choice:
    """The best spot so far for the piece in hand."""

    cost: float
    # The share of its base that is carried.
    carried: float
    shape: int
    x: int
    y: int
    z: int


class Change:
    """The pieces before the position `first` keep their spots. The rest concerns the one there."""

    first: int
    unrest: float
    # How far it slides.
    along: int
    across: int


class Taste:
    """The weights in the cost of a spot."""

    depth: float
    height: float
    waste: float
    contact: float
    # A shape that every piece takes if it can, so that equal pieces line up; or NONE.
    shape: int
    # The spot that the piece in hand had before, or is to slide to; and the weight for it.
    x: int
    y: int
    loyalty: float
    # Above 0, the piece in hand must leave that spot, and its costs are blurred by this much.
    unrest: float
    # The chance that a piece takes a spot in its old lane without looking at the others.
    inertia: float
    # The least share of a base to be carried. Below the rule's, a spot is only a makeshift.
    support: float
    makeshifts: bool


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
    # The least height and width of its pieces.
    lowest: int
    narrowest: int
    # Whether it loads from the door inwards.
    backwards: bool
    rounds: int
    patience: int
    stale: int
    # The weight that is left over now, and the least volume in this round.
    lost: float
    least_left: float
    last_lost: int

    # The load under construction.
    blocks: int
    ledges: int
    covered: int
    stamp: int


class Bay(NamedTuple):
    rules: Rules
    habits: Habits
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
    change: Change
    taste: Taste
    choice: Choice
    blocks: Table[Block]
    # The parts of the blocks' bases that have a solid column down to the floor.
    patches: Table[Patch]
    ledges: Table[Ledge]
    # At the level in hand: the tops that can carry the box, and the rectangle around them.
    carriers: Table[Patch]
    span: Patch
    obstacles: Table[Obstacle]
    lane: Ints
    # The values of x and of y to try.
    stops: Ints
    sides: Ints
    tried: Ints  # [axis, a coordinate's last bits]
