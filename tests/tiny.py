"""Seeded tiny instances that mix every feature at random."""

from dataclasses import replace

import numpy as np

from vrpopt import Customer, Depot, Hold, Instance, Item, Loading, VehicleType


def tiny_instance(seed, *, split=None, customers=None):
    rng = np.random.default_rng(seed)

    def chance(share):
        return bool(rng.random() < share)

    real = chance(0.4)

    def number(low, high):
        return float(rng.uniform(low, high)) if real else int(rng.integers(low, high + 1))

    def window():
        opens = number(0, 60)
        return (opens, opens + number(10, 60)) if windows and chance(0.8) else None

    split = split or str(rng.choice(["never", "oversize", "any"], p=[0.7, 0.15, 0.15]))
    size = customers or int(rng.integers(2, 7) if split == "never" else rng.integers(2, 4))
    windows, pickups, services = chance(0.4), chance(0.35), chance(0.4)
    most = 7 if split == "never" else 13
    people = [
        Customer(
            f"c{node}",
            number(0, 20),
            number(0, 20),
            delivery=number(1, most) if chance(0.85) else 0,
            pickup=number(0, most) if pickups else 0,
            service_time=number(0, 6) if services else 0,
            time_window=window(),
        )
        for node in range(1, size + 1)
    ]
    kinds = [
        VehicleType(
            f"v{kind}",
            capacity=number(7, 18) if split == "never" else number(7, 11),
            count=int(rng.integers(0, 4) + (kind == 0)) if chance(0.5) else None,
            fixed_cost=number(0, 30) if chance(0.4) else 0,
            distance_cost=number(0, 3) if chance(0.3) else 1,
            time_cost=number(0, 2) if chance(0.3) else 0,
            max_distance=number(35, 70) if chance(0.2) else None,
            max_duration=number(40, 90) if chance(0.2) else None,
            max_stops=int(rng.integers(1, 5)) if chance(0.2) else None,
        )
        for kind in range(int(rng.choice([1, 1, 2, 3] if split == "never" else [1, 1, 2])))
    ]

    def matrix():
        values = np.array([[number(0, 25) for _ in range(size + 1)] for _ in range(size + 1)])
        return np.minimum(values, values.T) if chance(0.3) else values

    distances = matrix() if chance(0.35) else None
    rounding = str(rng.choice(["none", "nearest", "floor", "tenth"]))
    exact_fleet = chance(0.12)
    opening = (number(0, 10), number(80, 140)) if windows and chance(0.7) else None
    return Instance(
        Depot("depot", number(0, 20), number(0, 20), time_window=opening),
        people,
        kinds,
        name=f"tiny-{seed}",
        distances=distances,
        durations=matrix() if chance(0.2) else None,
        rounding=rounding if distances is None else "none",
        objective="vehicles-first" if chance(0.25) else "cost",
        split=split,
        max_vehicles=int(rng.integers(2, 5)) if exact_fleet or chance(0.15) else None,
        exact_fleet=exact_fleet,
        min_stops=2 if chance(0.12) else 1,
    )


def tiny_rules(rng, boxes):
    def pick(*choices):
        return choices[rng.integers(len(choices))]

    if not boxes:
        return Loading(lifo=pick("none", "standard"), rotation=pick("none", "upright"))
    return Loading(
        lifo=pick("none", "standard", "strict", "contact"),
        rotation=pick("none", "none", "upright", "any"),
        stability=pick("none", "area", "gravity"),
        fragility=pick(True, False),
        support=pick(0.5, 0.75, 1.0),
    )


def tiny_hold(rng, boxes):
    sizes = ((3, 4), (2, 3), (2, 3)) if boxes else ((4, 6), (3, 4))
    return Hold(*(int(rng.integers(low, high + 1)) for low, high in sizes))


def tiny_item(rng, boxes):
    sides = [int(rng.integers(1, most + 1)) for most in ((3, 2, 2) if boxes else (4, 3))]
    names = ["lwh", "wlh", "lhw", "hlw", "whl", "hwl"] if boxes else ["lw", "wl"]
    own = [str(name) for name in rng.choice(names, 2)] if rng.random() < 0.1 else None
    return Item(*sides, fragile=bool(rng.random() < 0.3), orientations=own)


def tiny_loaded_instance(seed):
    """A tiny instance with rectangles (even seeds) or boxes, delivered or picked up."""
    rng, boxes = np.random.default_rng([seed, 1]), seed % 2 == 1
    routing = tiny_instance(seed, split="never", customers=int(rng.integers(3, 5)))
    collects = rng.random() < 0.25
    customers = [
        replace(
            customer,
            delivery=0 if collects else customer.delivery / 2,
            pickup=customer.delivery / 2 if collects else 0,
            items=[tiny_item(rng, boxes) for _ in range(rng.choice([0, 1, 1, 1, 2]) or at == 0)],
        )
        for at, customer in enumerate(routing.customers)
    ]
    kinds = [replace(kind, hold=tiny_hold(rng, boxes)) for kind in routing.vehicle_types]
    return routing.replace(customers=customers, vehicle_types=kinds, loading=tiny_rules(rng, boxes))
