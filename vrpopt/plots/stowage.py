"""A route's items in the order in which they can leave the hold."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Placement
from vrpopt.problem.matrices import Ints
from vrpopt.problem.route_rules import customers_on
from vrpopt.problem.solution import Route


class Stowed(NamedTuple):
    """A placed item. `stop` is None if its customer is not on the route, which is a violation."""

    placement: Placement
    stop: int | None
    fragile: bool


def require_items(instance: Instance) -> None:
    if instance.loading is None:
        raise InputError("the instance has no items, so there is no hold to draw.")


def corners(placements: Sequence[Placement]) -> tuple[Ints, Ints]:
    """The least and the greatest corner of each. A rectangle is a box of height 1."""
    low = np.array([(p.x, p.y, p.z) for p in placements], dtype=np.int64).reshape(-1, 3)
    sides = np.array([(p.length, p.width, p.height or 1) for p in placements], dtype=np.int64)
    return low, low + sides.reshape(-1, 3)


def unloading_order(instance: Instance, route: Route) -> list[Stowed]:
    """An item leaves after all that is above it or between it and the door; else stop by stop."""
    customers = {str(c.id): (stop, c) for stop, c in enumerate(customers_on(instance, route), 1)}
    items = []
    for placement in route.placements or ():
        stop, customer = customers.get(str(placement.customer), (None, None))
        owned = customer.items[placement.item : placement.item + 1] if customer else ()
        items.append(Stowed(placement, stop, any(item.fragile for item in owned)))
    items.sort(key=lambda item: (_turn(instance, item), -item.placement.x, -item.placement.z))

    low, high = corners([item.placement for item in items])
    beyond = low[:, None] >= high  # along each axis, the first is wholly past the second
    level = ~beyond & ~beyond.transpose(1, 0, 2)
    blocks = level[..., 1] & (beyond[..., 0] & level[..., 2] | beyond[..., 2] & level[..., 0])
    blockers, order = blocks.sum(axis=0), []
    for _ in items:
        # Where boxes block each other in a ring, the least blocked one has to be worked free.
        at = int(np.argmin(blockers))
        order.append(items[at])
        blockers -= blocks[at]
        blockers[at] = 2 * len(items)
    return order


def needs_rehandling(instance: Instance, order: Sequence[Stowed]) -> bool:
    """Whether some item is in the way of one that leaves at an earlier stop."""
    turns = [_turn(instance, item) for item in order]
    return turns != sorted(turns)


def _turn(instance: Instance, item: Stowed) -> int:
    return (item.stop or 0) * (-1 if instance.collects_items else 1)
