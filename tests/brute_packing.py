"""Whether a few items fit, by trying every position. It uses none of vrpopt's logic."""

from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from math import prod
from typing import NamedTuple


class Block(NamedTuple):
    low: tuple
    high: tuple
    fragile: bool
    turn: int

    def meets(self, other, *axes):
        return all(self.low[a] < other.high[a] and other.low[a] < self.high[a] for a in axes)

    def footprint(self):
        return product(range(self.low[0], self.high[0]), range(self.low[1], self.high[1]))


def sizes(item, rotation):
    given = {"l": item.length, "w": item.width, "h": item.height or 1}
    if item.orientations:
        names = [name.ljust(3, "h") for name in item.orientations]
    elif rotation == "any" and item.height:
        names = permutations("lwh")
    else:
        names = ["lwh"] if rotation == "none" else ["lwh", "wlh"]
    return {tuple(given[side] for side in name) for name in names}


def may_share(first, second, rules):
    if first.meets(second, 0, 1, 2):
        return False
    for top, bottom in ((first, second), (second, first)):
        touches = top.meets(bottom, 0, 1) and top.low[2] == bottom.high[2]
        if touches and rules.fragility and bottom.fragile and not top.fragile:
            return False
    early, late = sorted((first, second), key=lambda block: block.turn)
    if rules.lifo == "none" or early.turn == late.turn or not early.meets(late, 1):
        return True
    if rules.lifo == "strict":
        return late.high[0] <= early.low[0] or late.high[2] <= early.low[2]
    if early.meets(late, 2):
        return late.low[0] < early.low[0]
    if early.meets(late, 0) and late.low[2] > early.low[2]:
        return rules.lifo == "contact" and late.low[2] > early.high[2]
    return True


def in_hull(point, corners):
    """By Carathéodory, a point of the hull lies in a triangle of corners."""

    def twice_area(a, b, c):
        return abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))

    return any(
        0 < twice_area(*three) == sum(twice_area(point, a, b) for a, b in combinations(three, 2))
        for three in combinations(corners, 3)
    )


def stands(block, below, rules):
    if block.low[2] == 0 or rules.stability == "none":
        return True
    filled = {
        (*cell, z) for b in below for cell in b.footprint() for z in range(b.low[2], b.high[2])
    }
    base = list(block.footprint())
    if rules.stability == "area":
        carried = sum((*cell, block.low[2] - 1) in filled for cell in base)
        return carried >= Fraction(str(rules.support)) * len(base)
    solid = [cell for cell in base if all((*cell, z) in filled for z in range(block.low[2]))]
    corners = {(2 * (x + i), 2 * (y + j)) for x, y in solid for i in (0, 1) for j in (0, 1)}
    return in_hull((block.low[0] + block.high[0], block.low[1] + block.high[1]), corners)


@cache
def loadable(stops, hold, rules):
    """`stops` is a tuple of tuples of items, in the order of unloading."""
    items = [(turn, item) for turn, stop in enumerate(stops) for item in stop]
    room = hold.length, hold.width, hold.height if items and items[0][1].height else 1
    if sum(item.length * item.width * (item.height or 1) for _, item in items) > prod(room):
        return False
    options = [
        [
            Block(low, tuple(map(sum, zip(low, size, strict=True))), item.fragile, turn)
            for size in sizes(item, rules.rotation)
            for low in product(*(range(r - s + 1) for r, s in zip(room, size, strict=True)))
        ]
        for turn, item in items
    ]

    def extend(placed, waiting):
        if not waiting:
            return all(stands(block, placed, rules) for block in placed)
        choices, *rest = sorted(waiting, key=len)
        return any(
            extend([*placed, block], [[b for b in o if may_share(block, b, rules)] for o in rest])
            for block in choices
        )

    return extend([], options)
