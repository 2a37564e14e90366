"""Tiny instances that other solvers can express, and plans to try on both sides."""

from dataclasses import replace

import numpy as np

from tests.tiny import tiny_instance
from vrpopt import Route


def plain_instance(seed):
    instance = tiny_instance(seed, split="never")
    return instance.replace(objective="cost", exact_fleet=False, min_stops=1, max_vehicles=None)


def with_kinds(instance, **changes):
    return instance.replace(vehicle_types=[replace(k, **changes) for k in instance.vehicle_types])


def random_plans(instance, number):
    """Each serves everyone within the fleet's counts, and may break any other limit."""
    rng, ids = np.random.default_rng(0), instance.ids[1:]
    fleet = [
        kind.id
        for kind in instance.vehicle_types
        for _ in range(len(ids) if kind.count is None else kind.count)
    ]
    for _ in range(number):
        drivers = rng.permutation(len(fleet))[: rng.integers(1, len(ids) + 1)]
        routes = {}
        for at in rng.permutation(len(ids)):
            routes.setdefault(rng.choice(drivers), []).append(ids[at])
        yield [Route(stops, fleet[driver]) for driver, stops in routes.items()]
