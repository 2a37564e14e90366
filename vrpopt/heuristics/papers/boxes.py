"""The items of an instance with one vehicle type, in arrays, for the papers' own packers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from vrpopt.packing.cargo import Stowage
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Placement
from vrpopt.problem.matrices import Flags, Ints

MOST_SHAPES = 6


class Boxes(NamedTuple):
    """Items are numbered node by node. A rectangle is a box of height 1."""

    first: Ints  # [node], and then the number of items
    shapes: Ints  # [item, orientation, axis]
    shape_count: Ints
    volume: Ints
    fragile: Flags
    length: int  # of the hold
    width: int
    height: int


class Piece:
    """An item in its place."""

    box: int  # the item's number; NumPy records have a method called `item`
    x: int
    y: int
    z: int
    length: int
    width: int
    height: int


def stowage_of(instance: Instance) -> Stowage | None:
    return None if instance.loading is None else Stowage(instance)


def boxes_of(instance: Instance, stowage: Stowage | None) -> Boxes:
    by_node = [() for _ in instance.ids] if stowage is None else stowage.boxes[0]
    boxes = [box for owned in by_node for box in owned]
    shapes = np.zeros((len(boxes), MOST_SHAPES, 3), dtype=np.int64)
    for row, box in zip(shapes, boxes, strict=True):
        row[: len(box.shapes)] = np.reshape(box.shapes, (-1, 3))
    return Boxes(
        np.cumsum([0, *map(len, by_node)], dtype=np.int64),
        shapes,
        np.array([len(box.shapes) for box in boxes], dtype=np.int64),
        np.array([box.volume for box in boxes], dtype=np.int64),
        np.array([box.fragile for box in boxes], dtype=bool),
        *((1, 1, 1) if stowage is None else stowage.holds[0]),
    )


def items_of(boxes: Boxes, nodes: Sequence[int]) -> list[int]:
    return [item for node in nodes for item in range(boxes.first[node], boxes.first[node + 1])]


def placements_of(
    stowage: Stowage, boxes: Boxes, nodes: Sequence[int], pieces: Any
) -> tuple[Placement, ...]:
    """`pieces` is an array of `Piece` records that begins with the items of these customers."""
    items = items_of(boxes, nodes)
    spots = {piece[0]: piece[1:] for piece in pieces[: len(items)].tolist()}
    return stowage.placements(nodes, [spots[item] for item in items])
