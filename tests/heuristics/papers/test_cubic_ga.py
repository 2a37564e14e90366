from itertools import permutations

import numpy as np
import pytest

import vrpopt
from vrpopt import Instance, VehicleType
from vrpopt.heuristics.papers.cubic_ga.breeding import store
from vrpopt.heuristics.papers.cubic_ga.grid import (
    flatten,
    lay_out,
    new_grid,
    overlay_row,
    pass_on_excess,
)
from vrpopt.heuristics.papers.cubic_ga.method import new_cube
from vrpopt.heuristics.papers.cubic_ga.time_axis import (
    climb,
    new_schedule,
    time_row,
    try_nearest_neighbour,
)
from vrpopt.papers import CubicGa

LETTERS = " ABCDEFGHIJKLMN"


def genes_of(rows):
    return np.array([LETTERS.index(letter) for letter in rows + " "])


def grid_of(rows, capacity=9.0):
    grid = new_grid(np.full(rows.count(" ") + 1, capacity), np.ones(len(LETTERS)))
    lay_out(grid, genes_of(rows), False)
    return grid


def rows_of(grid):
    genes = np.zeros(grid.sizes.sum() + len(grid.sizes), int)
    flatten(grid, genes)
    return "".join(LETTERS[gene] for gene in genes[:-1])


def test_the_revised_pmx_makes_the_papers_replacements():
    # Section 3: C and D of row 4 become J and K, and N of row 2 becomes L.
    grid = grid_of("AB EN JKL CDF")
    overlay_row(grid, genes_of("JA KBL CDN EF"), 2)
    assert rows_of(grid) == "AB EL CDN JKF"


def test_a_doubled_gene_without_a_correspondent_is_deleted():
    grid = grid_of("AB C DEF")
    overlay_row(grid, genes_of("CB DEA F"), 1)
    assert rows_of(grid) == "B DEA CF"


def test_a_shorter_row_leaves_the_tail_in_place():
    grid = grid_of("ABC D")
    overlay_row(grid, genes_of("D ABC"), 0)
    assert rows_of(grid) == "DBC A"


def test_the_last_gene_of_a_heavy_row_moves_to_the_next_vehicle():
    grid = grid_of("ABC D", capacity=2.0)
    pass_on_excess(grid, 0, 1)
    assert rows_of(grid) == "AB DC"


def on_a_line(windows, **options):
    coordinates = [(10 * x, 0) for x in range(len(windows))]
    return Instance.from_arrays(coordinates=coordinates, time_windows=windows, **options)


def test_fitness_is_elapsed_time_and_fifty_for_each_unit_late_and_each_vehicle():
    instance = on_a_line([(0, 99), (15, 99), (0, 22), (0, 99)], capacity=1, vehicles=3)
    cube = new_cube(instance, CubicGa(), 0, [])
    lay_out(cube.grid, np.array([1, 2, 0, 0, 3, 0]), False)
    store(cube, 0)
    # The first vehicle waits until 15, is 3 late at 25 and returns at 45. The other takes 60.
    assert cube.population.fitness[0] == pytest.approx(45 + 50 * 3 + 60 + 50 * 2)
    assert cube.population.unfitness[0] == pytest.approx(3)


def test_hill_climbing_ends_where_no_single_move_helps():
    schedule = new_schedule(vrpopt.generate("vrptw", customers=7), 50.0)
    stops = np.array([1, 2, 3, 4, 5, 6, 7, 0])
    climb(schedule, stops, 7)
    fitness = time_row(schedule, stops, 7)
    for source, target in permutations(range(7), 2):
        moved = stops.tolist()
        moved.insert(target, moved.pop(source))
        assert time_row(schedule, np.array(moved), 7) >= fitness


def test_the_nearest_neighbour_is_nearest_in_time():
    instance = on_a_line([(0, 999), (50, 999), (0, 999), (0, 999)], capacity=1)
    stops = np.array([1, 2, 3, 0])
    try_nearest_neighbour(new_schedule(instance, 50.0), stops, 3)
    assert stops[:3].tolist() == [2, 3, 1]


def test_a_late_plan_is_never_reported():
    # Any two of the three can be served in time, so only a search shows that all three cannot.
    instance = Instance.from_arrays(
        coordinates=[(0, 0)] * 4,
        time_windows=[(0, 99), *[(0, 15)] * 3],
        service_times=[0, 10, 10, 10],
        capacity=1,
        vehicles=1,
    )
    result = vrpopt.solve(instance, method="cubic-ga", iterations=5)
    assert (result.status, result.solution) == ("unknown", None)
    assert "neither late nor overloaded" in result.message
    assert "cubic-ga" not in str(vrpopt.solve(instance, method="cpsat", start="cubic-ga").message)


def test_each_row_is_its_own_vehicle(reports):
    fleet = [VehicleType("van", capacity=4, count=2), VehicleType("truck", capacity=9, count=1)]
    instance = on_a_line([(0, 99)] * 4, deliveries=[0, 4, 9, 4], vehicle_types=fleet)
    result = vrpopt.solve(instance, method="cubic-ga", iterations=10)
    assert {route.stops: route.vehicle_type for route in result.solution} == {
        (1,): "van",
        (2,): "truck",
        (3,): "van",
    }
    assert all(reports)
