"""A hash table of the questions asked, with the load or the effort that each came to.

Questions that have the same answers share a key: every order of the same customers without a LIFO
rule, and on a floor an order and its reverse, whose loads are mirror images.
"""

import numpy as np

from vrpopt.chance import scramble
from vrpopt.jit import entry, inlined, kernel
from vrpopt.packing.fast.state import Bay, Entry, Piece
from vrpopt.records import Table


@inlined
def is_loaded(known: Entry) -> bool:
    return known.end > known.first


@inlined
def _slot(entries: Table[Entry], key: np.uint64) -> int:
    mask = len(entries) - 1
    slot = int(np.int64(key >> np.uint64(8))) & mask
    while entries[slot].key != key and entries[slot].key != 0:
        slot = (slot + 1) & mask
    return slot


@kernel
def look_up(bay: Bay) -> int:
    """The slot that holds the question in hand, or the free one that would."""
    control, rules = bay.control, bay.rules
    forward = backward = scramble(np.uint64(len(bay.owners) + control.kind))
    for turn in range(control.stops):
        node = np.uint64(bay.unloading[turn])
        forward = scramble(forward + node) if rules.ordered else forward + scramble(node)
        backward = scramble(backward + np.uint64(bay.unloading[control.stops - 1 - turn]))
    control.mirrored = rules.flat and rules.ordered and bool(backward < forward)
    control.key = (backward if control.mirrored else forward) | np.uint64(1)
    return _slot(bay.entries, control.key)


@inlined
def claim(bay: Bay, known: Entry) -> None:
    if known.key == 0:
        known.key, known.shortfall = bay.control.key, 1.0
        bay.control.entries += 1


@inlined
def mirror_x(bay: Bay, index: int, piece: Piece) -> int:
    return bay.holds[bay.control.kind].length - piece.x - bay.sizes[index, piece.shape].length


@kernel
def write_load(bay: Bay, known: Entry) -> None:
    """Keep the pieces' spots as the answer to the question just looked up."""
    control, spots = bay.control, bay.spots
    claim(bay, known)
    known.first = row = control.spots
    for turn in range(control.stops):
        owner = bay.owners[bay.unloading[turn]]
        for index in range(owner.first, owner.end):
            piece = bay.pieces[index]
            spots[row, 0], spots[row, 1] = index, piece.shape
            spots[row, 2] = mirror_x(bay, index, piece) if control.mirrored else piece.x
            spots[row, 3], spots[row, 4] = piece.y, piece.z
            row += 1
    known.end = control.spots = row
    control.searched = np.uint64(0)


@kernel
def read_load(bay: Bay, known: Entry) -> None:
    """Give the pieces their spots in the answer to the question just looked up."""
    spots = bay.spots
    for row in range(known.first, known.end):
        piece = bay.pieces[spots[row, 0]]
        piece.shape, piece.x = spots[row, 1], spots[row, 2]
        piece.y, piece.z = spots[row, 3], spots[row, 4]
        if bay.control.mirrored:
            piece.x = mirror_x(bay, spots[row, 0], piece)
    bay.control.searched = np.uint64(0)


@entry
def rehash(old: Table[Entry], new: Table[Entry], with_failures: bool) -> int:
    """Copy entries to an empty table, and count them."""
    count = 0
    for slot in range(len(old)):
        known = old[slot]
        if known.key != 0 and (with_failures or is_loaded(known)):
            copy = new[_slot(new, known.key)]
            copy.key, copy.effort, copy.shortfall = known.key, known.effort, known.shortfall
            copy.first, copy.end = known.first, known.end
            count += 1
    return count
