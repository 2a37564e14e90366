"""Seeded random instances of each named variant.

Each is feasible by construction: one vehicle type is unlimited, and can serve any customer (or
its share of a split one) on a direct trip. A customer's items fit the floor in one row.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import Literal

from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Hold, Item
from vrpopt.problem.limits import require_customer_count
from vrpopt.problem.validation import as_count, require_choice

Variant = Literal["cvrp", "vrptw", "lcvrp", "sdvrp", "vrpsdp", "2l-cvrp", "3l-cvrp"]

_SIDE = 100
_CENTRE = _SIDE // 2
_CAPACITY = 100
_DEPOT = Depot(0, _CENTRE, _CENTRE)
_WORKING_DAY = 480
_SERVICE_TIME = 10


def generate(variant: Variant, customers: int = 12, seed: int = 0) -> Instance:
    """A feasible instance with customers spread evenly over a square around the depot.

    >>> generate("vrptw", customers=8, seed=1)
    <Instance "vrptw-n8-s1": 8 customers, 2 vehicle types>
    """
    require_choice(variant, "variant", _BUILDERS)
    size, seed = as_count(customers, "customers", least=1), as_count(seed, "seed")
    require_customer_count(size)
    instance = _BUILDERS[variant](Random(seed), size)
    return instance.replace(name=f"{variant}-n{size}-s{seed}")


def _scattered(random: Random, size: int, least: int, most: int) -> list[Customer]:
    return [
        Customer(
            number,
            random.randint(0, _SIDE),
            random.randint(0, _SIDE),
            delivery=random.randint(least, most),
        )
        for number in range(1, size + 1)
    ]


def _capacitated(random: Random, size: int) -> Instance:
    customers = _scattered(random, size, 5, 35)
    return Instance(_DEPOT, customers, [VehicleType(capacity=_CAPACITY)], rounding="nearest")


def _time_windows(random: Random, size: int) -> Instance:
    """Vans in any number, and a few trucks that carry more and cost more."""
    customers = []
    for customer in _scattered(random, size, 5, 35):
        assert customer.x is not None
        assert customer.y is not None
        trip = math.ceil(math.hypot(customer.x - _CENTRE, customer.y - _CENTRE))
        visit = random.randint(trip, _WORKING_DAY - trip - _SERVICE_TIME)
        slack = random.randint(20, 60)
        window = (max(0, visit - slack), min(_WORKING_DAY, visit + slack))
        customers.append(replace(customer, service_time=_SERVICE_TIME, time_window=window))
    fleet = [
        VehicleType("van", capacity=60, fixed_cost=30),
        VehicleType(
            "truck", capacity=120, count=math.ceil(size / 12), fixed_cost=50, distance_cost=1.2
        ),
    ]
    depot = replace(_DEPOT, time_window=(0, _WORKING_DAY))
    return Instance(depot, customers, fleet, rounding="nearest")


def _oversize(random: Random, size: int) -> Instance:
    """Fewest vehicles first; one customer in eight needs more than a vehicle carries."""
    customers = _scattered(random, size, 10, 50)
    for position in random.sample(range(size), math.ceil(size / 8)):
        demand = _CAPACITY + random.randint(10, 60)
        customers[position] = replace(customers[position], delivery=demand)
    fleet = [VehicleType(capacity=_CAPACITY)]
    return Instance(
        _DEPOT, customers, fleet, rounding="nearest", objective="vehicles-first", split="oversize"
    )


def _split_delivery(random: Random, size: int) -> Instance:
    """Demands of about half a load, where splitting saves the most."""
    customers = _scattered(random, size, 40, 70)
    fleet = [VehicleType(capacity=_CAPACITY)]
    return Instance(_DEPOT, customers, fleet, rounding="nearest", split="any")


def _pickup_and_delivery(random: Random, size: int) -> Instance:
    customers = _scattered(random, size, 5, 35)
    customers = [replace(customer, pickup=random.randint(0, 40)) for customer in customers]
    fleet = [VehicleType(capacity=_CAPACITY, fixed_cost=50, distance_cost=2)]
    return Instance(_DEPOT, customers, fleet, rounding="nearest")


def _rectangles(random: Random, size: int) -> Instance:
    def draw() -> Item:
        return Item(random.randint(4, 10), random.randint(3, 8))

    return _with_items(random, size, draw, Hold(20, 10))


def _boxes(random: Random, size: int) -> Instance:
    def draw() -> Item:
        sides = random.randint(6, 10), random.randint(4, 9), random.randint(3, 7)
        return Item(*sides, fragile=random.random() < 0.25)

    return _with_items(random, size, draw, Hold(20, 10, 10))


def _with_items(random: Random, size: int, draw: Callable[[], Item], hold: Hold) -> Instance:
    """One or two items a customer. The hold is full sooner than the capacity is reached."""
    customers = [
        replace(customer, items=tuple(draw() for _ in range(random.randint(1, 2))))
        for customer in _scattered(random, size, 5, 35)
    ]
    fleet = [VehicleType(capacity=_CAPACITY, hold=hold)]
    return Instance(_DEPOT, customers, fleet, rounding="nearest")


_BUILDERS: dict[str, Callable[[Random, int], Instance]] = {
    "cvrp": _capacitated,
    "vrptw": _time_windows,
    "lcvrp": _oversize,
    "sdvrp": _split_delivery,
    "vrpsdp": _pickup_and_delivery,
    "2l-cvrp": _rectangles,
    "3l-cvrp": _boxes,
}
