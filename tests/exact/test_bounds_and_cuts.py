import numpy as np
import pytest

import vrpopt
from tests.brute_force import feasible_trips, tiny_case
from tests.tiny import tiny_instance
from vrpopt.exact.cuts import Separator
from vrpopt.exact.diagnosis import diagnose
from vrpopt.exact.fleet_bounds import radial_bound
from vrpopt.exact.network import build_network
from vrpopt.exact.scaling import decimal_factor, grid_for
from vrpopt.problem.arrays import to_tours
from vrpopt.problem.run import Run


def flows_of(network, tours):
    flows = np.zeros(network.usable.shape)
    for kind, nodes in tours:
        np.add.at(flows[kind], ((0, *nodes), (*nodes, 0)), 1)
    return flows


@pytest.mark.parametrize("seed", range(60))
def test_no_feasible_route_loses_an_arc(seed):
    instance = tiny_instance(seed, split="never")
    network = build_network(instance)
    used = flows_of(network, ((trip.kind, trip.order) for trip in feasible_trips(instance, set())))
    assert network.usable[used > 0].all()


@pytest.mark.parametrize("seed", range(40))
def test_no_cut_separates_a_feasible_plan(seed):
    instance, optimum = tiny_case(seed)
    run = Run(instance)
    network = diagnose(run)
    if optimum is None:
        return
    assert not run.infeasible
    assert network.fewest_routes <= optimum.vehicles <= network.most_routes
    assert radial_bound(network) <= optimum.cost
    plan = vrpopt.solve(instance, method="cpsat", start="none", workers=1).solution
    flows = flows_of(network, (tour[:2] for tour in to_tours(instance, plan)))
    rng, separator = np.random.default_rng(seed), Separator(network)
    for _ in range(5):
        point = network.usable * rng.random(flows.shape) * (rng.random(flows.shape) < 0.4)
        for cut in separator.separate(point):
            assert cut.weights @ flows[:, cut.tails, cut.heads].sum(axis=1) >= cut.least - 1e-9


def test_an_overloaded_tour_is_cut_off():
    line = [(x, 0) for x in range(4)]
    instance = vrpopt.Instance.from_arrays(coordinates=line, deliveries=[0, 4, 4, 4], capacity=10)
    network = build_network(instance)
    flows = flows_of(network, [(0, (1, 2, 3))])
    cuts = Separator(network).separate(flows)
    assert any(c.weights @ flows[:, c.tails, c.heads].sum(axis=1) < c.least for c in cuts)


@pytest.mark.parametrize(
    ("fields", "vehicles"),
    [
        ({"deliveries": [0, 4, 4, 4]}, 2),
        ({"deliveries": [0, 6, 6, 6]}, 3),
        ({"pickups": [0, 5, 5, 0.1]}, 2),
        ({"deliveries": [0, 3.3, 3.3, 3.4]}, 1),
        ({"time_windows": [(0, 99), (5, 5), (5, 5), (5, 5)]}, 3),
    ],
)
def test_the_fleet_bound(fields, vehicles):
    line = [(x, 0) for x in range(4)]
    instance = vrpopt.Instance.from_arrays(coordinates=line, capacity=10, **fields)
    assert diagnose(Run(instance)).fewest_routes == vehicles


def test_the_radial_bound_charges_each_customer_its_share_of_a_round_trip():
    line = [(x, 0) for x in (0, 10, 20, 30)]
    instance = vrpopt.Instance.from_arrays(coordinates=line, deliveries=[0, 10, 5, 5], capacity=10)
    assert radial_bound(build_network(instance)) == pytest.approx(20 + 40 / 2 + 60 / 2)


def test_decimals_scale_exactly_and_other_numbers_round_outwards():
    assert decimal_factor(np.array([0.1 + 0.2, 7.25])) == 100
    assert decimal_factor(np.array([1 / 3])) is None
    grid = grid_for(np.array([1 / 3]), 1.0, 0.0, 1024)
    assert (grid.down(1 / 3), grid.up(1 / 3)) == (341, 342)


@pytest.mark.parametrize("method", ["milp", "cpsat"])
def test_an_overload_below_the_solvers_tolerance_is_still_an_overload(method):
    line, thirds = [(x, 0) for x in range(4)], [0, 1 / 3, 1 / 3, 1 / 3 + 1e-10]
    instance = vrpopt.Instance.from_arrays(coordinates=line, capacity=1, deliveries=thirds)
    result = vrpopt.solve(instance, method=method, start="none")
    assert (result.status, result.objective) == ("optimal", 2 + 6)


@pytest.mark.parametrize("method", ["milp", "cpsat"])
def test_lateness_below_the_solvers_tolerance_is_still_late(method):
    instance = vrpopt.Instance.from_arrays(
        coordinates=[(x, 0) for x in range(5)],
        service_times=[0, 1, 1, 1, 1],
        capacity=1,
        time_windows=[(0, 12 - 1e-9)] + [(0, 99)] * 4,
    )
    result = vrpopt.solve(instance, method=method, start="none")
    assert (result.status, result.objective) == ("optimal", 2 + 8)
