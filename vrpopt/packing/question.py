"""The packing question by itself, without an instance around it."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from vrpopt.packing.cargo import Stowage, why_too_large
from vrpopt.packing.packer import GLANCE_SECONDS, Packer, Packing
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Hold, Item, Loading
from vrpopt.problem.validation import as_count, as_limit, as_list

ItemLike = Item | Mapping[str, Any]


def pack(
    items: Iterable[ItemLike | Iterable[ItemLike]],
    hold: Hold | Mapping[str, Any],
    loading: Loading | Mapping[str, Any] | None = None,
    *,
    time_limit: float = 10.0,
    seed: int = 0,
) -> Packing:
    """Place items in a hold, or prove that they cannot be placed.

    `items` is a list of items, or one such list for each stop in the order of unloading. In the
    placements, `customer` is the stop's position in that order, from 0.

    >>> pack([Item(6, 6), Item(6, 6)], Hold(10, 10)).status
    'cannot-fit'
    >>> pack([[Item(6, 10)], [Item(4, 10)]], Hold(10, 10)).placements[0].x
    4
    """
    entries: list[Any] = as_list(items, "items")
    stops: list[Any] = [entries] if all(isinstance(e, Item | Mapping) for e in entries) else entries
    customers = [Customer(turn, items=stop) for turn, stop in enumerate(stops)]
    vehicle = VehicleType(capacity=1, hold=hold)  # type: ignore[arg-type]
    distances = np.zeros((len(stops) + 1,) * 2)
    instance = Instance(Depot("depot"), customers, [vehicle], distances=distances, loading=loading)
    seconds, seed = as_limit(time_limit, "time_limit"), as_count(seed, "seed")
    if instance.loading is None:
        return Packing(status="fits", placements=())
    if reason := next(filter(None, (why_too_large(instance, c) for c in customers)), None):
        return Packing(status="cannot-fit", message=reason)

    packer, nodes = Packer(Stowage(instance), seed), tuple(range(1, len(stops) + 1))
    seconds = math.inf if seconds is None else seconds
    if packer.load(0, nodes, min(seconds, GLANCE_SECONDS)).status == "unknown":
        packer.exact.start_learning()  # only now, as it may have to be compiled
    return packer.load(0, nodes, seconds)
