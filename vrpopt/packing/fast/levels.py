"""What a box meets at one level of the hold: the blocks that carry it, and those in its way.

With the level fixed, every rule on a pair of boxes forbids a rectangle of the floor plan.
"""

from vrpopt.jit import inlined
from vrpopt.packing.fast.state import FAR, Bay, Block


@inlined
def may_rest_on(upper: Block, lower: Block) -> bool:
    return (lower.turn >= upper.turn) & (lower.fragile <= upper.fragile)


@inlined
def find_carriers(bay: Bay, box: Block) -> tuple[int, int]:
    """List the tops that the box may stand on. Returns their number and their area."""
    count = area = 0
    span = bay.span
    span.x = span.y = FAR
    span.x_end = span.y_end = 0
    for number in range(bay.control.blocks):
        other = bay.blocks[number]
        if other.z_end == box.z and may_rest_on(box, other):
            top = bay.carriers[count]
            top.x, top.y, top.x_end, top.y_end = other.x, other.y, other.x_end, other.y_end
            span.x, span.x_end = min(span.x, top.x), max(span.x_end, top.x_end)
            span.y, span.y_end = min(span.y, top.y), max(span.y_end, top.y_end)
            area += (top.x_end - top.x) * (top.y_end - top.y)
            count += 1
    return count, area


@inlined
def find_obstacles(bay: Bay, box: Block, low: int, high: int) -> int:
    """List the blocks that the box must avoid between two values of y, and count them."""
    count, strict, distant = 0, bay.rules.strict, not bay.rules.contact
    for number in range(bay.control.blocks):
        other = bay.blocks[number]
        above, below = other.z >= box.z_end, other.z_end <= box.z
        later, earlier = other.turn > box.turn, other.turn < box.turn
        crushes = (other.z == box.z_end) & (not may_rest_on(other, box))
        crushed = (other.z_end == box.z) & (not may_rest_on(box, other))
        covers = distant & ((above & later) | (below & earlier))
        level = not (above | below)
        if (level | crushes | crushed | covers) & (other.y <= high) & (other.y_end >= low):
            obstacle = bay.obstacles[count]
            obstacle.x, obstacle.x_end = other.x, other.x_end
            obstacle.y, obstacle.y_end = other.y, other.y_end
            obstacle.least_x = other.x_end if later & (level | (strict & above)) else 0
            obstacle.most_x = other.x if earlier & (level | (strict & below)) else FAR
            obstacle.beside = max(0, min(box.z_end, other.z_end) - max(box.z, other.z))
            obstacle.flush = other.z_end == box.z_end
            count += 1
    return count
