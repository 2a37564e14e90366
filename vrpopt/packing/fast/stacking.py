"""Boxes: each is lowered from above, at an extreme point of those before it.

A *lane* is the strip of the hold, from the back to the door, that a box covers at one `y`. Only
the blocks in it can carry the box, or be in its way, or have it in theirs.
"""

import math

from vrpopt.jit import inlined, kernel
from vrpopt.packing.fast.choosing import propose
from vrpopt.packing.fast.columns import find_columns, is_balanced
from vrpopt.packing.fast.state import Bay, Block
from vrpopt.problem.tolerance import ROUNDOFF

_LENIENCE = 1 + ROUNDOFF / 2
_NEVER = 1 << 40


@inlined
def _shared(low: int, high: int, other_low: int, other_high: int) -> int:
    return max(0, min(high, other_high) - max(low, other_low))


@inlined
def _is_new(bay: Bay, axis: int, stamp: int, value: int) -> bool:
    """False for most repeats of a coordinate under one stamp."""
    slot, mark = value & 1023, stamp << 20 | value
    new = bay.tried[axis, slot] != mark
    bay.tried[axis, slot] = mark
    return bool(new)


@inlined
def _clear_level(bay: Bay, box: Block, in_lane: int) -> int:
    """The box's own level if it keeps fragility and LIFO there, else the next that might."""
    rules, level = bay.rules, box.z
    for at in range(in_lane):
        other = bay.blocks[bay.lane[at]]
        if other.x >= box.x_end:
            in_the_way = other.z_end > box.z and (rules.strict or other.z < box.z_end)
            if other.turn > box.turn and in_the_way:
                level = max(level, other.z_end)
        elif other.x_end <= box.x:
            if other.turn < box.turn and box.z_end > other.z:
                level = _NEVER if rules.strict else max(level, other.z_end)
        elif other.turn < box.turn and not rules.contact:
            return _NEVER
        elif other.z_end == box.z and (other.turn < box.turn or other.fragile > box.fragile):
            level = max(level, box.z + 1)
    return level


@inlined
def _lower(bay: Bay, box: Block, height: int, in_lane: int) -> bool:
    """Give the box its level. False if it breaks a rule there."""
    rules, ceiling = bay.rules, bay.holds[bay.control.kind].height
    z = carried = 0
    for at in range(in_lane):
        other = bay.blocks[bay.lane[at]]
        along = min(box.x_end, other.x_end) - max(box.x, other.x)
        if along > 0 and other.z_end >= z:
            area = along * (min(box.y_end, other.y_end) - max(box.y, other.y))
            z, carried = other.z_end, area + (carried if other.z_end == z else 0)
    base = (box.x_end - box.x) * (box.y_end - box.y)
    if z > 0 and carried * _LENIENCE < rules.support * base:
        return False
    while z + height <= ceiling:
        box.z, box.z_end = z, z + height
        z = _clear_level(bay, box, in_lane)
        if z == box.z:
            if rules.gravity and z > 0:
                find_columns(bay, box)
                return is_balanced(bay, box)
            return True
        # Only without a stability rule may a box hover.
        if rules.gravity or rules.support > 0:
            break
    return False


@kernel
def _cost(bay: Bay, box: Block, in_lane: int, on_flanks: int) -> float:
    """Low for a box that stands deep, touches much, and shuts in little below and behind it."""
    hold, taste = bay.holds[bay.control.kind], bay.taste
    length, width, height = box.x_end - box.x, box.y_end - box.y, box.z_end - box.z
    waste = (length * box.z + height * box.x) * width
    touching = length * width * ((box.z == 0) + (box.z_end == hold.height))
    touching += width * height * (box.x == 0)
    touching += length * height * ((box.y == 0) + (box.y_end == hold.width))
    for at in range(in_lane):
        other = bay.blocks[bay.lane[at]]
        across = _shared(box.y, box.y_end, other.y, other.y_end)
        below = across * _shared(box.x, box.x_end, other.x, other.x_end)
        beside = across * _shared(box.z, box.z_end, other.z, other.z_end)
        waste -= below * (other.z_end - other.z)
        waste -= beside * (other.x_end - other.x) * (other.x < box.x)
        touching += below * (other.z_end == box.z)
        touching += beside * ((other.x_end == box.x) + (other.x == box.x_end))
    for at in range(on_flanks):
        other = bay.blocks[bay.flanks[at]]
        along = _shared(box.x, box.x_end, other.x, other.x_end)
        touching += along * _shared(box.z, box.z_end, other.z, other.z_end)
    cost = taste.depth * (box.x + box.x_end) + taste.height * box.z + taste.waste * waste
    return cost - taste.contact * touching / (length * width + (length + width) * height)


@inlined
def _overhang(bay: Bay, box: Block, length: int, other: Block) -> int:
    """How far the box may jut out behind a block that alone carries it."""
    if bay.rules.gravity:
        return length // 2
    across = _shared(box.y, box.y_end, other.y, other.y_end)
    return max(0, length - math.ceil(bay.rules.support * length * (box.y_end - box.y) / across))


@kernel
def _scan_lane(bay: Bay, box: Block) -> None:
    control, piece, size = bay.control, bay.pieces[box.piece], bay.sizes[box.piece, box.shape]
    in_lane = on_flanks = 0
    for number in range(control.blocks):
        other = bay.blocks[number]
        bay.lane[in_lane] = bay.flanks[on_flanks] = number
        in_lane += (other.y < box.y_end) & (other.y_end > box.y)
        on_flanks += (other.y == box.y_end) | (other.y_end == box.y)
    control.stamp += 1
    stamp, last = control.stamp, bay.holds[control.kind].length - size.length
    recalled = box.shape == piece.shape and box.y == piece.y
    for number in range(-2 if recalled else -1, 3 * in_lane):
        if number < 0:
            x = 0 if number == -1 else piece.x
        else:
            other, way = bay.blocks[bay.lane[number // 3]], number % 3
            x = other.x_end if way == 0 else other.x
            if way and other.z_end + size.height > bay.holds[control.kind].height:
                continue
            if way == 2:
                x -= _overhang(bay, box, size.length, other)
        if 0 <= x <= last and _is_new(bay, 0, stamp, x):
            box.x, box.x_end = x, x + size.length
            if _lower(bay, box, size.height, in_lane):
                cost = _cost(bay, box, in_lane, on_flanks)
                propose(bay, piece, box.shape, (x, box.y, box.z), cost)


@kernel
def scan_hold(bay: Bay, index: int) -> None:
    """Propose the spots for a piece: along a wall, where it was, or flush with a block's side."""
    control, piece = bay.control, bay.pieces[index]
    box = bay.blocks[control.blocks]
    box.piece, box.turn, box.fragile = index, piece.turn, piece.fragile
    for shape in range(piece.shapes):
        width = bay.sizes[index, shape].width
        control.stamp += 1
        stamp, last = control.stamp, bay.holds[control.kind].width - width
        for number in range(-3 if shape == piece.shape else -2, 4 * control.blocks):
            if number < 0:
                y = piece.y if number == -3 else 0 if number == -2 else last
            else:
                other = bay.blocks[number // 4]
                y = (other.y_end if number & 1 else other.y) - (width if number & 2 else 0)
            if 0 <= y <= last and _is_new(bay, 1, stamp, y):
                box.shape, box.y, box.y_end = shape, y, y + width
                _scan_lane(bay, box)
