"""Seeded tiny instances that mix every feature at random."""

import numpy as np

from vrpopt import Customer, Depot, Instance, VehicleType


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
