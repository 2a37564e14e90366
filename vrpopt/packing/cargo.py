"""Packing questions as the packers see them. A rectangle is a box of height 1, in a hold of 1."""

import math
from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from vrpopt.problem.entities import Customer
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Item, Loading, Placement, sides
from vrpopt.problem.loading_rules import Solid, unstable
from vrpopt.problem.matrices import Flags, Floats
from vrpopt.problem.tolerance import ROUNDOFF
from vrpopt.problem.validation import label

Status = Literal["fits", "cannot-fit", "unknown"]
Size = tuple[int, int, int]
Spot = tuple[int, int, int, int, int, int]  # x, y, z, then the size along each
Decision = tuple[Status, tuple[Spot, ...]]

X, Y, Z = AXES = range(3)


class Box(NamedTuple):
    shapes: tuple[Size, ...]  # the allowed orientations that fit the hold
    volume: int
    fragile: bool
    turn: int  # boxes of an earlier turn are unloaded first


class Cargo(NamedTuple):
    """One question. Its answer is a `Spot` for each box."""

    boxes: tuple[Box, ...]
    hold: Size
    rules: Loading


class Stowage:
    """An instance's items and holds, by node and vehicle type."""

    def __init__(self, instance: Instance) -> None:
        assert instance.loading is not None
        self.instance = instance
        self.items: list[Sequence[Item]] = [(), *(c.items for c in instance.customers)]
        self.flat = all(item.height is None for items in self.items for item in items)
        self.collects = instance.collects_items
        self.rules = instance.loading
        if self.flat:  # nothing is stacked, and the three LIFO rules are one
            lifo = "none" if self.rules.lifo == "none" else "strict"
            self.rules = replace(self.rules, lifo=lifo, stability="none", fragility=False)  # type: ignore[arg-type]
        holds = [kind.hold for kind in instance.vehicle_types if kind.hold is not None]
        self.holds: list[Size] = [
            (hold.length, hold.width, 1 if self.flat else hold.height or 1) for hold in holds
        ]
        self.boxes = [
            [tuple(self._box(item, hold) for item in items) for items in self.items]
            for hold in self.holds
        ]  # [type][node]

    @property
    def volumes(self) -> Floats:
        return np.array([sum(box.volume for box in boxes) for boxes in self.boxes[0]], dtype=float)

    @property
    def rooms(self) -> Floats:
        return np.array([math.prod(hold) for hold in self.holds], dtype=float)

    @property
    def takes(self) -> Flags:
        """[type, node]: whether each of the customer's items, by itself, goes into the hold."""
        return np.array([[all(b.shapes for b in boxes) for boxes in row] for row in self.boxes])

    def relaxed(self, *, ordered: bool) -> "Stowage":
        """The same without stability and, unless `ordered`, without the unloading order."""
        relaxed, lifo = copy(self), self.rules.lifo if ordered else "none"
        relaxed.rules = replace(self.rules, stability="none", lifo=lifo)
        return relaxed

    def unloading(self, nodes: Sequence[int]) -> tuple[int, ...]:
        """The route's customers that have items, in the order that the items come out."""
        owners = tuple(node for node in nodes if self.items[node])
        return owners[::-1] if self.collects else owners

    def cargo(self, kind: int, unloading: Sequence[int]) -> Cargo:
        """The boxes come stop by stop, and within a stop in the order of the customer's items."""
        ordered = self.rules.lifo != "none"
        boxes = tuple(
            box._replace(turn=turn * ordered)
            for turn, node in enumerate(unloading)
            for box in self.boxes[kind][node]
        )
        return Cargo(boxes, self.holds[kind], self.rules)

    def placements(self, unloading: Sequence[int], spots: Sequence[Spot]) -> tuple[Placement, ...]:
        owners = [(node, number) for node in unloading for number in range(len(self.items[node]))]
        return tuple(
            Placement(
                customer=self.instance.ids[node],
                item=number,
                x=x,
                y=y,
                z=z,
                length=length,
                width=width,
                height=None if self.flat else height,
            )
            for (node, number), (x, y, z, length, width, height) in zip(owners, spots, strict=True)
        )

    def spots(self, unloading: Sequence[int], placements: Sequence[Placement]) -> tuple[Spot, ...]:
        turn = {node: at for at, node in enumerate(unloading)}
        ordered = sorted(placements, key=lambda p: (turn[self.instance.node(p.customer)], p.item))
        return tuple((p.x, p.y, p.z, p.length, p.width, p.height or 1) for p in ordered)

    def _box(self, item: Item, hold: Size) -> Box:
        shapes = ((*shape, 1) for shape in item.shapes(self.rules.rotation))
        fitting = tuple((x, y, z) for x, y, z, *_ in shapes if _within((x, y, z), hold))
        return Box(fitting, math.prod(sides(item)), item.fragile and bool(self.rules.fragility), 0)


def needed_area(base: int, share: float) -> int:
    """The least support that the checker accepts for a base of this area."""
    return math.ceil(share * base / (1 + ROUNDOFF))


def twins(cargo: Cargo) -> list[tuple[int, int]]:
    """Each box that equals an earlier one, after the last such. They can trade places."""
    last: dict[Box, int] = {}
    pairs = []
    for at, box in enumerate(cargo.boxes):
        if box in last:
            pairs.append((last[box], at))
        last[box] = at
    return pairs


def anchor(cargo: Cargo) -> tuple[int | None, tuple[int, ...]]:
    """The largest box without a twin, and the axes along which a load can be mirrored."""
    copies = Counter(cargo.boxes)
    unique = [at for at, box in enumerate(cargo.boxes) if copies[box] == 1]
    one_turn = len({box.turn for box in cargo.boxes}) == 1
    largest = max(unique, key=lambda at: cargo.boxes[at].volume, default=None)
    return largest, (X, Y) if one_turn else (Y,)


def why_too_large(instance: Instance, customer: Customer) -> str | None:
    """Name an item of the customer's that goes into no available hold."""
    assert instance.loading is not None
    holds = [kind.hold for kind in instance.vehicle_types if kind.count != 0 and kind.hold]
    for number, item in enumerate(customer.items):
        shapes = item.shapes(instance.loading.rotation)
        if not any(_within(shape, sides(hold)) for hold in holds for shape in shapes):
            return (
                f"Item {number} of customer {label(customer.id)} measures {item}, and goes into no "
                f"hold ({', '.join(dict.fromkeys(map(str, holds)))}) in any allowed orientation."
            )
    return None


def first_unstable(cargo: Cargo, spots: Sequence[Spot]) -> int | None:
    """The lowest box that the checker finds unstable."""
    solids = [Solid("", (x, x + a), (y, y + b), (z, z + c), False, 0) for x, y, z, a, b, c in spots]
    return next((box for box, _ in unstable(solids, cargo.rules)), None)


def _within(shape: Sequence[int], hold: Sequence[int]) -> bool:
    return all(side <= room for side, room in zip(shape, hold, strict=False))
