import numpy as np
import pytest

import vrpopt
from tests.exact.partition.duals import Duals, coefficient, task_for
from vrpopt.background import run_watched
from vrpopt.exact.partition.columns import columns_of
from vrpopt.exact.partition.cuts import CutFinder
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.task import CostScale
from vrpopt.problem.arrays import Tour


def solved_master(instance, orders):
    task = task_for(instance)
    routes = columns_of((Tour(0, order), 0) for order in orders)
    master = Master(task, [], task.columns(routes.kinds, routes.stops), CostScale(1, 1000))
    run_watched(master.solve, lambda: False, lambda: None)
    return master, CutFinder(task)


def three_far_customers(capacity):
    return vrpopt.Instance.from_arrays(
        coordinates=[(0, 0), (9, 0), (9, 0), (9, 0), (0, 9)],
        deliveries=[0, 1, 1, 1, 0],
        capacity=capacity,
    )


def test_three_half_routes_are_cut_off_by_capacity_and_by_their_triple():
    master, finder = solved_master(three_far_customers(2), [(1, 2), (2, 3), (1, 3), (4,)])
    assert master.objective == pytest.approx(1.5 * 18 + 18)
    cuts = {tuple(np.flatnonzero(cut.heads)): cut.upper for cut in finder.capacity_cuts(master)}
    assert cuts[1, 2, 3] == 3 - 2
    assert [row.members for row in finder.subset_rows(master, limited=False)] == [(1, 2, 3)]


def test_a_memory_holds_just_the_way_between_the_visits():
    instance = vrpopt.generate("cvrp", customers=6).replace(
        vehicle_types=[vrpopt.VehicleType(capacity=1000)]
    )
    orders = [(1, 4, 2), (2, 3, 6), (1, 5, 3), (4, 5), (5, 6), (4, 6)]
    master, finder = solved_master(instance, [(1, 4, 2), (2, 3), (1, 3), (4,), (5, 6)])
    row = next(row for row in finder.subset_rows(master, limited=True) if row.members == (1, 2, 3))
    assert [coefficient(row, 0, order, 7) for order in orders] == [1, 1, 0, 0, 0, 0]


@pytest.mark.parametrize("seed", range(5))
def test_the_matrix_counts_as_the_rows_say(seed):
    task, rng = task_for(vrpopt.generate("vrptw", customers=70)), np.random.default_rng(seed)
    duals = Duals(task, seed, cuts=70)
    routes = [Tour(at % 2, tuple(rng.integers(1, 71, 30).tolist())) for at in range(8)]
    starts, places, values = duals.rows.matrix(columns_of((tour, 0) for tour in routes))
    for at, (kind, order, *_) in enumerate(routes):
        column = np.zeros(len(duals.rows))
        column[places[starts[at] : starts[at + 1]]] = values[starts[at] : starts[at + 1]]
        expected = [order.count(node) for node in range(1, 71)]
        expected += [coefficient(row, kind, order, 71) for row in duals.rows.listed]
        assert column.tolist() == expected


def test_routes_over_the_same_edges_in_another_order_are_different_columns():
    """A subset row with a limited memory can count them differently."""
    orders = [(1, 2, 3, 1, 4), (1, 3, 2, 1, 4), (4, 1, 3, 2, 1)]
    master, _ = solved_master(three_far_customers(9), orders)
    assert master.columns.size == 2
