import math
from typing import get_args

import pytest

import vrpopt
from vrpopt.problem.generators import Variant

every_variant = pytest.mark.parametrize("variant", get_args(Variant))


def in_a_row(customer):
    x = 0
    for number, item in enumerate(customer.items):
        size = {"length": item.length, "width": item.width, "height": item.height}
        yield vrpopt.Placement(customer=customer.id, item=number, x=x, y=0, **size)
        x += item.length


@every_variant
def test_direct_trips_are_always_feasible(variant):
    for seed in range(12):
        instance = vrpopt.generate(variant, customers=1 + 2 * seed, seed=seed)
        assert len(instance.customers) == 1 + 2 * seed
        kind = instance.vehicle_types[0]
        trips = [
            vrpopt.Route([customer.id], kind.id, placements=in_a_row(customer))
            for customer in instance.customers
            for _ in range(math.ceil(customer.delivery / kind.capacity))
        ]
        assert vrpopt.check(instance, trips).violations == ()


@every_variant
def test_the_seed_decides_the_instance(variant):
    first, again, other = (vrpopt.generate(variant, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.customers != other.customers


@every_variant
def test_the_shipped_instances_are_those_of_seed_zero(variant):
    shipped = vrpopt.read(f"{variant}-small")
    assert vrpopt.generate(variant, len(shipped.customers)).replace(name=shipped.name) == shipped


def test_an_unknown_variant_lists_the_choices():
    with pytest.raises(vrpopt.InputError, match="one of cvrp, vrptw"):
        vrpopt.generate("tsp")
