"""The third phase: a multi-method packer inside a (1+1) evolutionary algorithm.

A chromosome names a simple method for each step of the loading. A method is a rule that picks the
next box, a rule that picks its place, and the orientation that is tried first.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vrpopt.chance import Dice, below
from vrpopt.heuristics.papers.boxes import MOST_SHAPES, Boxes, items_of
from vrpopt.heuristics.papers.orders import copy_order, swap
from vrpopt.heuristics.papers.pace import Pace
from vrpopt.heuristics.papers.three_phase.hold import (
    Hold,
    find_columns,
    lower,
    may_stand,
    new_hold,
)
from vrpopt.jit import by_reference, entry, kernel
from vrpopt.problem.items import LARGEST_SIDE, Loading
from vrpopt.problem.matrices import Ints
from vrpopt.records import record

_SECOND = 2 * LARGEST_SIDE + 1
_FIRST = _SECOND**2
# The weights of x, y and z in a place's score, of which the lowest wins.
_PLACE_RULES = (
    (_FIRST, 1, _SECOND),  # deepest, lowest, leftmost
    (_FIRST, -1, _SECOND),  # deepest, lowest, rightmost
    (_FIRST, _SECOND, 1),  # deepest, leftmost, lowest
    (_SECOND, 1, _FIRST),  # lowest, deepest, leftmost
    (_SECOND, 1, -_FIRST),  # highest, deepest, leftmost
    (_SECOND, _FIRST, 1),  # leftmost, deepest, lowest
    (_SECOND, -_FIRST, 1),  # rightmost, deepest, lowest
)
_NO_PLACE = 2**62


class Tally:
    count: int  # of the boxes to load
    # What the parent chromosome loads before a box finds no place.
    placed: int
    volume: int


class Loader(NamedTuple):
    dice: Dice
    hold: Hold
    merits: Ints  # [rule, item]: the box with the most is picked
    place_rules: Ints
    cargo: Ints  # the last to be unloaded come first
    waiting: Ints
    parent: Ints
    child: Ints
    # Where a box may begin: at a wall, or at the end of another box.
    xs: Ints
    ys: Ints
    tally: Tally


def new_loader(dice: Dice, boxes: Boxes, rules: Loading) -> Loader:
    length, width, height = boxes.shapes[:, 0].T
    sturdy_first = boxes.volume - boxes.fragile * boxes.volume.max(initial=0)
    merits = [sturdy_first, boxes.volume, length * width, height, np.maximum(length, width)]
    cargo, waiting, parent, child, xs, ys = np.zeros((6, len(length) + 2), dtype=np.int64)
    return Loader(
        dice=dice,
        hold=new_hold(boxes, rules),
        merits=np.array([*merits, -boxes.volume], dtype=np.int64),
        place_rules=np.array(_PLACE_RULES, dtype=np.int64),
        cargo=cargo,
        waiting=waiting,
        parent=parent,
        child=child,
        xs=xs,
        ys=ys,
        tally=record(Tally),
    )


def load(
    pace: Pace, loader: Loader, unloading: Sequence[int], ordered: bool, iterations: int
) -> bool:
    """Whether the customers' boxes were loaded. If so, they are the hold's first pieces."""
    hold, tally = loader.hold, loader.tally
    for turn, node in enumerate(unloading):
        hold.turn[hold.boxes.first[node] : hold.boxes.first[node + 1]] = turn * ordered
    items = items_of(hold.boxes, unloading[::-1])
    loader.cargo[: len(items)], loader.parent[: len(items)] = items, 0
    tally.count, tally.placed, tally.volume = len(items), 0, 0
    return any(mutate_until_loaded(loader, first, end) for first, end in pace.slices(iterations))


@entry
def mutate_until_loaded(loader: Loader, first: int, end: int) -> bool:
    """A child replaces its parent unless it loads less volume."""
    loader = by_reference(loader)
    tally = loader.tally
    for iteration in range(first, end):
        copy_order(loader.parent, loader.child, tally.count)
        if iteration:
            _mutate(loader)
        placed, volume = _follow_child(loader)
        if placed == tally.count:
            return True
        if volume >= tally.volume:
            tally.placed, tally.volume = placed, volume
            copy_order(loader.child, loader.parent, tally.count)
    return False


@kernel
def _mutate(loader: Loader) -> None:
    """Draw new methods for about two of the steps that the parent got to, and at least one."""
    methods = len(loader.merits) * len(loader.place_rules) * MOST_SHAPES
    steps = loader.tally.placed + 1
    certain = below(loader.dice, steps)
    for step in range(steps):
        if step == certain or below(loader.dice, steps) == 0:
            loader.child[step] = below(loader.dice, methods)


@kernel
def _follow_child(loader: Loader) -> tuple[int, int]:
    """Load until a box finds no place, and return the number and the volume of those that did."""
    hold, count = loader.hold, loader.tally.count
    copy_order(loader.cargo, loader.waiting, count)
    volume, x_count, y_count = 0, 1, 1
    for step in range(count):
        method, piece = loader.child[step], hold.pieces[step]
        item = piece.box = _pick(loader, step, method % len(loader.merits))
        method //= len(loader.merits)
        rule, turned = method % len(loader.place_rules), method // len(loader.place_rules)
        shapes, found = hold.boxes.shape_count[item], False
        for attempt in range(shapes):
            shape = hold.boxes.shapes[item, (turned + attempt) % shapes]
            piece.length, piece.width, piece.height = shape[0], shape[1], shape[2]
            found = _place(loader, step, loader.place_rules[rule], x_count, y_count)
            if found:
                break
        if not found:
            return step, volume
        volume += hold.boxes.volume[item]
        x_count = _include(loader.xs, x_count, piece.x + piece.length)
        y_count = _include(loader.ys, y_count, piece.y + piece.width)
    return count, volume


@kernel
def _pick(loader: Loader, step: int, rule: int) -> int:
    """The waiting box with the most merit, among those that are unloaded last."""
    waiting, turn, best = loader.waiting, loader.hold.turn, step
    for at in range(step + 1, loader.tally.count):
        if turn[waiting[at]] != turn[waiting[step]]:
            break
        if loader.merits[rule, waiting[at]] > loader.merits[rule, waiting[best]]:
            best = at
    swap(waiting, step, best)
    return int(waiting[step])


@kernel
def _place(loader: Loader, step: int, weights: Ints, x_count: int, y_count: int) -> bool:
    hold, boxes, piece = loader.hold, loader.hold.boxes, loader.hold.pieces[step]
    y_count = _include(loader.ys, y_count, boxes.width - piece.width)  # for this box only
    best, best_x, best_y, least_from_z = _NO_PLACE, 0, 0, min(0, weights[2] * boxes.height)
    for along in range(x_count):
        piece.x = loader.xs[along]
        for across in range(y_count if piece.x + piece.length <= boxes.length else 0):
            piece.y = loader.ys[across]
            score = weights[0] * piece.x + weights[1] * piece.y
            if piece.y + piece.width > boxes.width or score + least_from_z >= best:
                continue
            lower(hold, step)
            score += weights[2] * piece.z
            if score < best and piece.z + piece.height <= boxes.height and may_stand(hold, step):
                best, best_x, best_y = score, piece.x, piece.y
    piece.x, piece.y = best_x, best_y
    lower(hold, step)
    if hold.gravity:
        find_columns(hold, step)
    return best < _NO_PLACE


@kernel
def _include(values: Ints, count: int, value: int) -> int:
    for at in range(count):
        if values[at] == value:
            return count
    values[count] = value
    return count + 1
