"""The gravity rule: a box's centre lies in the hull of the solid columns below it.

A column is a part of the box's base with solid boxes all the way down to the floor.
"""

from vrpopt.jit import inlined, kernel
from vrpopt.records import Table


class Patch:
    """A rectangle in the floor plan."""

    x: int
    y: int
    x_end: int
    y_end: int


@inlined
def clip(part: Patch, column: Patch, x: int, y: int, x_end: int, y_end: int) -> bool:
    """Make `part` what a column shares with a base. False if that is nothing."""
    part.x, part.x_end = max(column.x, x), min(column.x_end, x_end)
    part.y, part.y_end = max(column.y, y), min(column.y_end, y_end)
    return part.x < part.x_end and part.y < part.y_end


@kernel
def surround(columns: Table[Patch], first: int, end: int, twice_x: int, twice_y: int) -> bool:
    """Whether the rays from a centre to the columns' corners span half a turn or more."""
    right_x = right_y = left_x = left_y = 0
    for corner in range(4 * first, 4 * end):
        column = columns[corner // 4]
        x = 2 * (column.x_end if corner & 1 else column.x) - twice_x
        y = 2 * (column.y_end if corner & 2 else column.y) - twice_y
        if corner == 4 * first:
            right_x, right_y, left_x, left_y = x, y, x, y
        past_right, short_of_left = right_x * y - right_y * x, x * left_y - y * left_x
        opposite = past_right == 0 == short_of_left and right_x * x + right_y * y <= 0
        if past_right > 0 > short_of_left:
            left_x, left_y = x, y
        elif short_of_left > 0 > past_right:
            right_x, right_y = x, y
        elif past_right < 0 or short_of_left < 0 or opposite:
            return True
    return False
