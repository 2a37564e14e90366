"""Great circles, speeds, clock times and the size of an instance."""

import math
import pickle
import tracemalloc

import numpy as np
import pytest

from vrpopt import Customer, InputError, Instance, Item
from vrpopt.problem.clock import time_text


def made(*coordinates, **options):
    return Instance.from_arrays(coordinates=coordinates or [(0, 0), (3, 4)], capacity=1, **options)


def test_great_circles_agree_with_the_spherical_law_of_cosines():
    points = np.random.default_rng(0).uniform((-180, -90), (180, 90), (40, 2))
    east, north = np.radians(points).T
    cosines = np.outer(np.sin(north), np.sin(north))
    cosines += np.outer(np.cos(north), np.cos(north)) * np.cos(east[:, None] - east)
    np.fill_diagonal(cosines, 1)
    instance = made(*points, geographic=True)
    assert instance.distances == pytest.approx(6371.0088 * np.arccos(cosines))
    assert np.array_equal(instance.distances, instance.distances.T)


def test_a_speed_gives_minutes_and_survives_copies():
    instance = made(speed=20, clock=True)
    assert instance.durations[0, 1] == 15
    assert pickle.loads(pickle.dumps(instance)) == instance != made(speed=20)
    assert instance.replace(speed=60).durations[0, 1] == 5


def test_degrees_have_a_range():
    with pytest.raises(InputError, match="customer 1 has the latitude 91"):
        made((0, 0), (91, 91), geographic=True)


@pytest.mark.parametrize(
    ("time", "short", "exact"),
    [(0, "00:00", "00:00"), (539.75, "09:00", "08:59:45"), (1530, "25:30", "25:30")],
)
def test_clock_times(time, short, exact):
    instance = made(clock=True)
    assert (time_text(instance, time), time_text(instance, time, exact=True)) == (short, exact)


def test_plain_times():
    assert [time_text(made(), time) for time in (480, 10 / 3, math.inf)] == ["480", "3.33", "inf"]


def test_limits():
    with pytest.raises(InputError, match="5,001 customers"):
        made(*[(0, 0)] * 5002)
    with pytest.raises(InputError, match="5,001 customers"):
        made().replace(customers=[Customer(1, 0, 0)] * 5001)
    with pytest.raises(InputError, match="100,001 items"):
        Customer(1, items=[Item(1, 1)] * 100_001)


def test_an_instance_holds_one_matrix_and_its_copies_share_a_given_one():
    tracemalloc.start()
    try:
        instance = made(*[(at, 0) for at in range(1000)], rounding="nearest")
        assert tracemalloc.get_traced_memory()[1] < 1.5 * instance.distances.nbytes
    finally:
        tracemalloc.stop()
    mine = np.array([[0.0, 2], [3, 0]])
    given = made(distances=mine)
    mine[0, 1] = 9
    assert given.distances[0, 1] == 2
    assert given.replace(name="other").distances is given.distances
