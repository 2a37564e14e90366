"""The exact methods on instances with items."""

import math

import pytest

import vrpopt
from tests.brute_force import tiny_loaded_case
from tests.exact.partition.duals import task_for
from tests.exact.proofs import assert_proves, seeds
from vrpopt import Hold, Instance, Item, Loading, VehicleType
from vrpopt.background import run_watched
from vrpopt.exact.methods import EXACT_METHODS
from vrpopt.exact.partition.columns import columns_of
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.rows import fleet_rows
from vrpopt.exact.partition.space import whole_space
from vrpopt.exact.partition.unloadable import unloadable_set_rows
from vrpopt.packing.exact import ExactPacker
from vrpopt.packing.fast import FastPacker
from vrpopt.problem.arrays import Tour

exact_methods = pytest.mark.parametrize("method", ["auto", *EXACT_METHODS])
each_start = pytest.mark.parametrize("start", ["ga", "none"])


@pytest.fixture(autouse=True)
def learning_at_once_for_most_seeds(request, monkeypatch):
    """These instances ask so few questions that CP-SAT would get them all."""
    if getattr(request.node, "callspec", None) and request.node.callspec.params.get("seed", 0) % 3:
        monkeypatch.setattr("vrpopt.packing.exact._QUESTIONS_BEFORE_LEARNING", 0)


def on_a_line(items, hold, loading=None, positions=None, **fields):
    positions = positions or range(1, len(items) + 1)
    return Instance.from_arrays(
        coordinates=[(x, 0) for x in (0, *positions)],
        items=[[], *items],
        vehicle_types=[VehicleType(capacity=10, hold=hold)],
        loading=loading,
        **fields,
    )


@pytest.mark.parametrize("method", EXACT_METHODS)
@pytest.mark.parametrize("seed", seeds(40, 200))
def test_a_cold_solve_finds_the_optimum(seed, method):
    instance, optimum = tiny_loaded_case(seed)
    assert_proves(vrpopt.solve(instance, method=method, start="none", workers=1), instance, optimum)


@exact_methods
@pytest.mark.parametrize("seed", seeds(16, 80))
def test_a_warm_solve_finds_the_optimum(seed, method):
    instance, optimum = tiny_loaded_case(1000 + seed)
    assert_proves(vrpopt.solve(instance, method=method, workers=1), instance, optimum)


@pytest.mark.parametrize("method", ["milp", "cpsat"])
@each_start
@pytest.mark.parametrize("seed", seeds(12, 60))
def test_the_model_with_coordinates_finds_the_optimum(seed, start, method, monkeypatch):
    instance, optimum = tiny_loaded_case(2 * seed)
    # The model must place the items itself.
    monkeypatch.setattr(ExactPacker, "decide", lambda *_: ("unknown", ()))
    result = vrpopt.solve(
        instance, method=method, start=start, formulation="coordinates", workers=1
    )
    assert_proves(result, instance, optimum)


@exact_methods
@each_start
def test_a_route_can_load_only_on_another_customers_box(method, start):
    """Customer 1's plank needs both of its ends held up, and 1 has one support. 2 has the other.

    The plank is fragile, so it cannot lie below either. Customer 1 alone does not load at all.
    """
    plank, support = Item(4, 1, 1, fragile=True), Item(2, 1, 1)
    instance = on_a_line([[plank, support], [support], [Item(4, 1, 2)]], Hold(4, 1, 2))
    assert vrpopt.pack([plank, support], Hold(4, 1, 2)).status == "cannot-fit"
    result = vrpopt.solve(instance, method=method, start=start)
    assert (result.status, sorted(result.solution.stops)) == ("optimal", [[1, 2], [3]])


@exact_methods
@each_start
def test_a_dearer_order_counts_when_the_cheapest_does_not_load(method, start):
    """One column: fragile boxes go on top and come out first, so the far customer 3 leads."""
    firm, fragile = [Item(1, 1, 1)], [Item(1, 1, 1, fragile=True)]
    one_way = [[0, 1, 5, 5], [5, 0, 1, 5], [5, 5, 0, 1], [1, 5, 5, 0]]
    instance = on_a_line([firm, firm, fragile], Hold(1, 1, 3), distances=one_way, vehicles=1)
    result = vrpopt.solve(instance, method=method, start=start)
    assert (result.status, result.solution.stops, result.objective) == ("optimal", [[3, 1, 2]], 16)


@exact_methods
def test_an_undecided_route_stays_in_the_bound_and_out_of_the_plan(method, monkeypatch):
    instance = on_a_line([[Item(5, 5)], [Item(5, 5)]], Hold(10, 5))
    apart = vrpopt.check(instance, [[1], [2]]).solution
    monkeypatch.setattr(FastPacker, "pack", lambda *_: None)
    monkeypatch.setattr(ExactPacker, "decide", lambda *_: ("unknown", ()))
    monkeypatch.setattr("vrpopt.heuristics.run_ga", lambda run, budget: None)
    result = vrpopt.solve(instance, method=method, start=apart)
    assert (result.status, result.objective, result.lower_bound) == ("feasible", 6, 4)
    assert "neither packed nor ruled out" in result.message
    cold = vrpopt.solve(instance, method=method, start="none")
    assert (cold.status, cold.lower_bound) == ("unknown", 4)


@pytest.mark.parametrize("method", ["auto", *EXACT_METHODS, "ga", "tabu"])
class TestEveryMethod:
    def test_two_large_squares_take_two_vehicles(self, method):
        instance = on_a_line([[Item(6, 6)], [Item(6, 6)]], Hold(10, 10))
        result = vrpopt.solve(instance, method=method)
        assert [len(route.placements) for route in result.solution] == [1, 1]

    def test_an_item_that_fits_no_hold_is_named(self, method):
        result = vrpopt.solve(on_a_line([[Item(1, 1)], [Item(12, 3)]], Hold(10, 10)), method=method)
        assert result.status == "infeasible"
        assert all(words in result.message for words in ("customer 2", "12 x 3", "10 x 10"))

    def test_a_customer_whose_items_do_not_fit_together_is_named(self, method):
        result = vrpopt.solve(on_a_line([[Item(6, 6), Item(6, 6)]], Hold(10, 10)), method=method)
        assert result.status == "infeasible"
        assert "customer 1 (6 x 6, 6 x 6)" in result.message

    def test_a_pick_up_route_loads_in_visiting_order(self, method):
        items = [[Item(1, 1, 1, fragile=True)], [Item(1, 1, 1)]]
        instance = on_a_line(items, Hold(1, 1, 2), pickups=[0, 1, 1])
        assert vrpopt.solve(instance, method=method).solution.stops == [[2, 1]]


def test_plain_routes_are_packed_before_they_are_checked():
    instance = on_a_line([[Item(6, 6)], [Item(6, 6)], [Item(4, 4)]], Hold(10, 10))
    assert len(vrpopt.check(instance, [[1], [2, 3]]).solution.routes[1].placements) == 2
    (violation,) = vrpopt.check(instance, [[1, 2], [3]]).violations
    assert violation.startswith("route 1 cannot be loaded")
    assert vrpopt.gap(instance, [[1], [2], [3]]).lower_bound == 2 + 6


def test_a_model_without_its_loading_rules_is_not_exported(tmp_path):
    instance = on_a_line([[Item(6, 6)], [Item(6, 6)]], Hold(10, 10), Loading(lifo="none"))
    with pytest.raises(vrpopt.InputError, match="coordinates"):
        vrpopt.models.build_milp(instance).write(tmp_path / "model.lp")
    vrpopt.models.build_milp(instance, formulation="coordinates").write(tmp_path / "model.lp")
    assert "item_apart" in (tmp_path / "model.lp").read_text()


@pytest.mark.parametrize("build", [vrpopt.models.build_milp, vrpopt.models.build_cpsat])
@pytest.mark.parametrize("formulation", ["cuts", "coordinates"])
def test_the_public_models_load_their_items(build, formulation):
    instance = on_a_line([[Item(6, 6)], [Item(6, 6)]], Hold(10, 10))
    result = build(instance, formulation=formulation).solve()
    assert (result.status, result.objective, result.start.outcome) == ("optimal", 6, "kept")


def test_pricing_knows_that_items_above_half_the_floor_exclude_each_other():
    """By area, two 6 by 6 items would share a 10 by 10 floor. Customer 3's is small."""
    instance = on_a_line([[Item(6, 6)], [Item(6, 6)], [Item(1, 1)]], Hold(10, 10))
    task = task_for(instance)
    space = whole_space(task)
    assert not space.open[0, 1, 2]
    routes = columns_of((Tour(0, order), 0) for order in [(1, 3, 2), (1, 3)])
    assert space.with_limits_for(routes).admits(routes).tolist() == [False, True]


def test_a_set_that_the_packer_refutes_becomes_a_row():
    """Any two of these squares share the floor, and by area all three would. They do not."""
    instance = on_a_line([[Item(4, 4)]] * 3, Hold(10, 7), positions=[10, 11, 12])
    task = task_for(instance)
    routes = columns_of([(Tour(0, (1, 2, 3)), 24)])
    master = Master(task, fleet_rows(task), routes, task.first_scale._replace(price=1000))
    run_watched(master.solve, bool, lambda: None)
    (row,) = unloadable_set_rows(task, master)
    assert (row.tails.tolist(), row.upper) == ([False, True, True, True], 1)


def test_stops_without_items_do_not_multiply_the_orders_to_refute():
    """Two planks must cross, which gives the upper one too little support in either order."""
    planks = [[Item(10, 4, 1)], [Item(4, 10, 1)]]
    instance = on_a_line([*planks, *[[]] * 9], Hold(10, 10, 2), Loading(rotation="none"))
    result = vrpopt.solve(instance, method="partition", start="none", time_limit=math.inf)
    assert (result.status, result.objective) == ("optimal", 2 + 22)
