"""Bottom-left packing, scored by the contiguous remainder (section III, step 2).

The paper's bottom is the front wall at x = 0, and its left is y = 0. Items come in as they would
on a pick-up route, so the first customer's are the deepest.
"""

from typing import NamedTuple

import numpy as np

from vrpopt.heuristics.papers.boxes import Boxes, Piece
from vrpopt.heuristics.papers.orders import copy_order, shift, swap
from vrpopt.jit import inlined, kernel
from vrpopt.problem.matrices import Ints
from vrpopt.records import Table, table

# A customer that does not go into an empty vehicle makes every plan unfit, so it gets more orders.
_ORDERS_WHEN_ALONE = 5040


class Floor(NamedTuple):
    boxes: Boxes
    load: Table[Piece]
    trial: Table[Piece]
    by_area: Ints
    order: Ints
    sequential: bool
    orders: int  # how many to compare


def new_floor(boxes: Boxes, sequential: bool, orders: int) -> Floor:
    count = len(boxes.volume)
    by_area, order = np.zeros((2, count), dtype=np.int64)
    load, trial = table(Piece, count, height=1), table(Piece, count, height=1)
    return Floor(boxes, load, trial, by_area, order, sequential, orders)


@kernel
def loadable_end(floor: Floor, customers: Ints, first: int, end: int) -> int:
    """Load customers until one does not go in, and say which. `floor.load` has the others."""
    boxes = floor.boxes
    count, free = 0, boxes.length * boxes.width
    for at in range(first, end):
        kept = count
        for item in range(boxes.first[customers[at]], boxes.first[customers[at] + 1]):
            floor.load[count].box = item
            free -= boxes.volume[item]
            count += 1
        if count == kept:
            continue
        if free < 0:
            return at
        if _stow(floor, kept, count, kept == 0):
            continue
        if floor.sequential or not _stow(floor, 0, count, False):
            return at
    return end


@kernel
def _stow(floor: Floor, kept: int, count: int, alone: bool) -> bool:
    """Place the load's items from `kept` on, in the order that leaves the largest remainder."""
    _copy_pieces(floor.load, floor.trial, 0, kept)
    _sort_by_area(floor, kept, count)
    best, number = -1, 0
    while number < floor.orders or (alone and best < 0 and number < _ORDERS_WHEN_ALONE):
        if not _take_order(floor, count - kept, number):
            break
        number += 1
        if place_in_order(floor, kept, count):
            remainder = contiguous_remainder(floor, count)
            if remainder > best:
                best = remainder
                _copy_pieces(floor.trial, floor.load, kept, count)
    return best >= 0


@inlined
def _copy_pieces(source: Table[Piece], target: Table[Piece], first: int, end: int) -> None:
    for at in range(first, end):
        old, new = source[at], target[at]
        new.box, new.x, new.y, new.length, new.width = old.box, old.x, old.y, old.length, old.width


@kernel
def _sort_by_area(floor: Floor, kept: int, count: int) -> None:
    items, area = floor.by_area, floor.boxes.volume
    for at in range(count - kept):
        items[at] = floor.load[kept + at].box
        target = at
        while target > 0 and area[items[target - 1]] < area[items[at]]:
            target -= 1
        shift(items, at, target)


@kernel
def _take_order(floor: Floor, count: int, number: int) -> bool:
    """The permutation with this number, if there is one. Number 0 has the largest item first."""
    copy_order(floor.by_area, floor.order, count)
    for at in range(count):
        swap(floor.order, at, at + number % (count - at))
        number //= count - at
    return number == 0


@kernel
def place_in_order(floor: Floor, kept: int, count: int) -> bool:
    """Slide the items of `floor.order` into the trial. One that may turn lies the deeper way."""
    boxes = floor.boxes
    for at in range(kept, count):
        piece, item, reach = floor.trial[at], floor.order[at - kept], boxes.length + 1
        piece.box = item
        for shape in range(boxes.shape_count[item]):
            length, width = boxes.shapes[item, shape, 0], boxes.shapes[item, shape, 1]
            x, y = _slide(floor, kept, at, length, width)
            if x + length < reach:
                reach = x + length
                piece.x, piece.y, piece.length, piece.width = x, y, length, width
        if reach > boxes.length:
            return False
    return True


@kernel
def _slide(floor: Floor, kept: int, count: int, length: int, width: int) -> tuple[int, int]:
    """From the far corner at the door, go in and to the left in turn until neither is possible."""
    x, y = floor.boxes.length, floor.boxes.width - width
    while True:
        deepest = leftmost = 0
        for at in range(count):
            other = floor.trial[at]
            if other.y < y + width and y < other.y + other.width and other.x < x:
                deepest = max(deepest, other.x + other.length)
        x = deepest
        for at in range(count):
            other = floor.trial[at]
            # Behind an earlier customer's item, this one could not be taken out first.
            back = 0 if floor.sequential and at < kept else other.x
            if back < x + length and x < other.x + other.length and other.y < y:
                leftmost = max(leftmost, other.y + other.width)
        if leftmost == y:
            return x, y
        y = leftmost


@kernel
def contiguous_remainder(floor: Floor, count: int) -> int:
    """The free area between the trial's outline and the door."""
    area = y = 0
    while y < floor.boxes.width:
        outline, end = 0, floor.boxes.width
        for at in range(count):
            piece = floor.trial[at]
            if piece.y > y:
                end = min(end, piece.y)
            elif piece.y + piece.width > y and piece.x + piece.length > outline:
                outline = piece.x + piece.length
                end = min(end, piece.y + piece.width)
        area += (end - y) * (floor.boxes.length - outline)
        y = end
    return area
