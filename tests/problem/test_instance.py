import math
import pickle

import numpy as np
import pytest

from vrpopt import Customer, Depot, InputError, Instance, VehicleType


def pair(point=(3, 4), **options):
    return Instance.from_arrays(coordinates=[(0, 0), point], **{"capacity": 10} | options)


@pytest.mark.parametrize(
    ("rounding", "point", "expected"),
    [
        ("none", (1.9, 0), 1.9),
        ("nearest", (2.5, 0), 3),
        ("floor", (2, 2), 2),
        ("tenth", (2, 2), 2.8),
        ("tenth", (0.7 - 0.4, 0), 0.3),
    ],
)
def test_rounding(rounding, point, expected):
    instance = pair(point, rounding=rounding)
    assert instance.distances[0, 1] == instance.durations[1, 0] == expected


def test_arrays_and_entities_build_the_same_instance():
    built = Instance(Depot(0, 0, 0), [Customer(1, 3, 4, delivery=5)], [VehicleType(capacity=10)])
    from_arrays = pair(np.array([3, 4]), deliveries=np.array([0, 5]), ids=np.arange(2))
    assert built == from_arrays == pickle.loads(pickle.dumps(built))
    assert hash(built) == hash(from_arrays)


def test_an_instance_is_immutable():
    matrix = np.array([[0.0, 1], [2, 0]])
    instance = pair(distances=matrix)
    matrix[0, 1] = 9
    assert instance.distances[0, 1] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.distances[0, 1] = 9
    with pytest.raises(AttributeError, match="replace"):
        instance.split = "any"


def test_replace_recomputes_distances():
    assert pair((1, 1)).replace(rounding="floor").distances[0, 1] == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"deliveries": [0, -1]}, "customer 1: delivery must not be negative"),
        ({"deliveries": [0, math.nan]}, "customer 1: delivery must be finite"),
        ({"deliveries": [0, "5"]}, "must be a number"),
        ({"deliveries": [2, 1]}, "the depot's"),
        ({"deliveries": [1]}, "has 1 entries, but there are 2 nodes"),
        ({"time_windows": [(0, 9), (5, 4)]}, "closes at 4, before it opens at 5"),
        ({"ids": [7, "7"]}, "have the id"),
        ({"capacity": 0}, "capacity must be above zero"),
        ({"vehicles": 1.5}, "whole number"),
        ({"distances": [[0, 1]]}, "2 rows of 2 numbers"),
        ({"distances": [[0, -1], [1, 0]]}, "from 0 to 1 is -1"),
        ({"distances": [[0, 1.5], [1, 0]], "rounding": "floor"}, "Round the matrix"),
        ({"split": "always"}, "one of never, oversize, any"),
        ({"exact_fleet": True}, "needs a number of vehicles"),
    ],
)
def test_bad_values_are_named(options, message):
    with pytest.raises(InputError, match=message):
        pair(**options)
