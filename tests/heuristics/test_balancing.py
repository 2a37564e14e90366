"""Passing deliveries along shared customers. Kernels run here as the Python that they are."""

import pytest

from vrpopt import Instance
from vrpopt.heuristics.balancing import relieve
from vrpopt.heuristics.insertion import insert
from vrpopt.heuristics.routes import clear
from vrpopt.heuristics.setup import build_state


def loads(state):
    return [state.visits[route.end].delivery_to for route in state.routes[:3]]


@pytest.mark.parametrize(
    ("passable", "last", "expected"),
    [(4, 5, [10, 10, 8]), (4, 9, [12, 10, 10]), (2, 5, [11, 10, 7]), (4, 10, [13, 10, 10])],
    ids=["the overload", "the room", "the shared amount", "nothing"],
)
def test_a_chain_through_a_full_route_passes_the_least_of(passable, last, expected):
    """Vehicles carry 10. The first route shares customer 1, and the third customer 2."""
    routes = [{1: 13}, {1: 10 - passable, 2: passable}, {2: last}]
    instance = Instance.from_arrays(
        coordinates=[(0, 0), (1, 0), (0, 1)],
        deliveries=[0, 23 - passable, passable + last],
        capacity=10,
        split="any",
    )
    state = build_state(instance, 0)
    clear(state)
    for route, amounts in zip(state.routes, routes, strict=False):
        for site, amount in amounts.items():
            insert(state, site, route.start, 0, amount, 0.0)
    assert relieve(state, 0) == (expected[0] < 13)
    assert loads(state) == expected
    assert not relieve(state, 0)
