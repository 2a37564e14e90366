"""Boxes: each stands on the floor or on the tops of those before it, at an extreme point.

A *lane* is the strip of a level, from the back to the door, that a box covers at one `y`.
"""

import math

from vrpopt.jit import inlined, kernel
from vrpopt.packing.columns import Patch
from vrpopt.packing.fast.choosing import biased, choose
from vrpopt.packing.fast.columns import find_columns, is_balanced
from vrpopt.packing.fast.levels import find_carriers, find_obstacles, may_rest_on
from vrpopt.packing.fast.state import Bay, Block
from vrpopt.problem.tolerance import ROUNDOFF

_LENIENCE = 1 + ROUNDOFF / 2
# How much contact below counts, beside contact at the sides.
_CARRIED_SHARE = 0.3
# Among makeshifts, support outweighs every other taste.
_MAKESHIFT_WEIGHT = 1e5
_ADRIFT_UNREST = 2.5


@inlined
def _shared(low: int, high: int, other_low: int, other_high: int) -> int:
    return max(0, min(high, other_high) - max(low, other_low))


@inlined
def _is_new(bay: Bay, axis: int, stamp: int, value: int) -> bool:
    """False for most repeats of a coordinate under one stamp."""
    slot, mark = value & 255, stamp << 20 | value
    new = bay.tried[axis, slot] != mark
    bay.tried[axis, slot] = mark
    return bool(new)


@inlined
def _spoilt(bay: Bay, box: Block, carried: int) -> float:
    """The space below, above and beside the box that is of little use now, weighted."""
    control, hold = bay.control, bay.holds[bay.control.kind]
    length, base = box.x_end - box.x, (box.x_end - box.x) * (box.y_end - box.y)
    headroom, side = hold.height - box.z_end, min(box.y, hold.width - box.y_end)
    above = headroom * base * (1.0 if headroom < control.lowest else 0.55 * box.fragile)
    beside = side * length * (box.z_end - box.z) * (side < control.narrowest)
    return 0.17 * (base - carried) * box.z + 0.5 * (above + beside)


@inlined
def _weigh(bay: Bay, box: Block, in_lane: int, carriers: int) -> None:
    """Offer the box's spot if it keeps the rules. It is best deep, snug, and shutting little in."""
    hold, taste, rules = bay.holds[bay.control.kind], bay.taste, bay.rules
    x, y, z, x_end, y_end = box.x, box.y, box.z, box.x_end, box.y_end
    length, width, height = x_end - x, y_end - y, box.z_end - z
    carried = 0 if z else length * width
    for at in range(carriers):
        top = bay.carriers[at]
        carried += _shared(x, x_end, top.x, top.x_end) * _shared(y, y_end, top.y, top.y_end)
    if carried * _LENIENCE < taste.support * length * width:
        return
    behind, flush = width * height * x, 0
    touching = width * height * (x == 0) + length * height * ((y == 0) + (y_end == hold.width))
    for at in range(in_lane):
        other = bay.obstacles[bay.lane[at]]
        along = min(x_end, other.x_end) - max(x, other.x)
        across = min(y_end, other.y_end) - max(y, other.y)
        if (along > 0) & (across > 0):
            return
        behind -= other.beside * across * (other.x_end - other.x) * (other.x < x)
        edge = max(along, 0) + across * (along == 0)
        touching += edge * other.beside
        flush += edge * other.flush
    cost = taste.depth * (x + x_end) + taste.height * z
    cost += taste.waste * (behind + _spoilt(bay, box, carried))
    contact = touching + _CARRIED_SHARE * carried + flush * height
    cost -= taste.contact * contact / (length * width + (length + width) * height)
    if taste.support < rules.support:
        cost -= _MAKESHIFT_WEIGHT * carried / (length * width)
    cost = biased(bay, bay.pieces[box.piece], box.shape, x, y, cost)
    if cost < bay.choice.cost:
        if rules.gravity and z > 0:
            find_columns(bay, box)
            if not is_balanced(bay, box):
                return
        choose(bay, box.shape, (x, y, z), cost)
        bay.choice.carried = carried / (length * width)


@inlined
def _overhang(bay: Bay, box: Block, length: int, top: Patch) -> int:
    """How far the box may jut out along a top that alone carries it."""
    if bay.rules.gravity:
        return length // 2
    across = max(1, _shared(box.y, box.y_end, top.y, top.y_end))
    return max(0, length - math.ceil(bay.rules.support * length * (box.y_end - box.y) / across))


@inlined
def _scan_lane(bay: Bay, box: Block, low: int, high: int, obstacles: int, carriers: int) -> None:
    """Weigh the spots at the box's `y` and `z`, with an x from `low` to `high`."""
    control, piece = bay.control, bay.pieces[box.piece]
    length, y, y_end, in_lane = bay.sizes[box.piece, box.shape].length, box.y, box.y_end, 0
    for number in range(obstacles):
        other = bay.obstacles[number]
        bay.lane[in_lane] = number
        in_lane += (other.y <= y_end) & (other.y_end >= y)
        inside = (other.y < y_end) & (other.y_end > y)
        low = max(low, other.least_x * inside)
        high = min(high, other.most_x - length if inside else high)
    if low > high:
        return
    control.stamp += 1
    stamp, stops, count = control.stamp, bay.stops, 1
    stops[0] = low
    for at in range(in_lane):
        other = bay.obstacles[bay.lane[at]]
        stops[count] = other.x_end
        count += (other.x_end > low) & (other.y < y_end) & (other.y_end > y)
    for at in range(carriers):
        top = bay.carriers[at]
        stops[count], stops[count + 1] = top.x, top.x - _overhang(bay, box, length, top)
        count += 2 * (top.x > low)
        stops[count] = top.x_end - length
        count += carriers > 1
    stops[count] = bay.taste.x
    count += (box.shape == piece.shape) & (y == bay.taste.y)
    stops[count] = high
    # Away from the back, a box can carry one that juts out behind it or bridges a gap.
    count += (bay.taste.support < bay.rules.support) | (bay.taste.unrest > _ADRIFT_UNREST)
    for at in range(count):
        x = stops[at]
        if low <= x <= high and _is_new(bay, 0, stamp, x):
            box.x, box.x_end = x, x + length
            _weigh(bay, box, in_lane, carriers)


@inlined
def _scan_level(bay: Bay, box: Block, carriers: int, stays: bool) -> None:
    """Try the lanes along a wall, an obstacle or a carrier's edge, and the one the box was in."""
    control, piece, size = bay.control, bay.pieces[box.piece], bay.sizes[box.piece, box.shape]
    hold, span, width = bay.holds[control.kind], bay.span, size.width
    low, high, first, last = 0, hold.length - size.length, 0, hold.width - width
    share = 0.5 if bay.rules.gravity else bay.taste.support
    if box.z > 0 and share > 0:
        along, across = int((_LENIENCE - share) * size.length), int((_LENIENCE - share) * width)
        low, high = max(low, span.x - along), min(high, span.x_end + along - size.length)
        first, last = max(first, span.y - across), min(last, span.y_end + across - width)
    if stays:
        first, last = max(first, bay.taste.y), min(last, bay.taste.y)
    if low > high or first > last:
        return
    obstacles, sides = find_obstacles(bay, box, first, last + width), bay.sides
    sides[0], sides[1], sides[2] = first, last, bay.taste.y
    count = 2 + (box.shape == piece.shape)
    for at in range(obstacles):
        other = bay.obstacles[at]
        sides[count] = other.y_end
        count += other.y_end < last
        sides[count] = other.y - width
        count += other.y - width > first
    for at in range(carriers):
        sides[count], sides[count + 1] = bay.carriers[at].y, bay.carriers[at].y_end - width
        count += 2
    control.stamp += 1
    stamp = control.stamp
    for at in range(count):
        y = sides[at]
        if first <= y <= last and _is_new(bay, 1, stamp, y):
            box.y, box.y_end = y, y + width
            _scan_lane(bay, box, low, high, obstacles, carriers)


@kernel
def scan_hold(bay: Bay, index: int, stays: bool) -> None:
    """Offer `bay.choice` a piece's spots, level by level. If it `stays`, only its old lane."""
    control, piece, rules = bay.control, bay.pieces[index], bay.rules
    box, ceiling = bay.blocks[control.blocks], bay.holds[control.kind].height
    box.piece, box.turn, box.fragile = index, piece.turn, piece.fragile
    control.stamp += 1
    stamp = control.stamp
    for number in range(-1, 0 if stays else control.blocks):
        z = piece.z if stays else 0
        if number >= 0:
            z = bay.blocks[number].z_end
            if not may_rest_on(box, bay.blocks[number]):
                # Only without a stability rule may a box hover.
                if rules.gravity or rules.support > 0:
                    continue
                z += 1
        if z + piece.lowest > ceiling or not _is_new(bay, 2, stamp, z):
            continue
        box.z = z
        carriers, area = find_carriers(bay, box) if z else (0, 0)
        for shape in range(piece.shape if stays else 0, piece.shape + 1 if stays else piece.shapes):
            size = bay.sizes[index, shape]
            carried = z == 0 or area * _LENIENCE >= bay.taste.support * size.length * size.width
            if carried and z + size.height <= ceiling:
                box.shape, box.z_end = shape, z + size.height
                _scan_level(bay, box, carriers, stays)
