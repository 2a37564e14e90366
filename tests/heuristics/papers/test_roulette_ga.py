import numpy as np
import pytest

import vrpopt
from vrpopt.chance import new_dice
from vrpopt.heuristics.papers.orders import invert
from vrpopt.heuristics.papers.roads import drivable_end, roads_of
from vrpopt.heuristics.papers.roulette_ga.breeding import cross_in_front
from vrpopt.heuristics.papers.roulette_ga.method import select_improved
from vrpopt.heuristics.papers.wheel import select


@pytest.fixture
def pace(pace_for):
    return pace_for(vrpopt.generate("cvrp", customers=1))


def test_the_other_parents_stretch_goes_in_front():
    own, other = np.array([1, 2, 3, 4, 5, 6, 7]), np.array([7, 3, 6, 1, 4, 2, 5])
    child, taken = np.zeros(7, int), np.zeros(8, bool)
    cross_in_front(own, other, 2, 5, child, taken)
    assert child.tolist() == [6, 1, 4, 2, 3, 5, 7]
    assert not taken.any()


def test_mutation_inverts_a_stretch():
    genes = np.arange(1, 8)
    invert(genes, 1, 5)
    assert genes.tolist() == [1, 5, 4, 3, 2, 6, 7]


def test_one_spin_selects_by_one_over_the_cost(pace):
    winners = select(pace, new_dice(0), np.array([4.0, 1.0, 2.0]), 20_000)
    assert np.bincount(winners) / 20_000 == pytest.approx([1 / 7, 4 / 7, 2 / 7], abs=0.015)


def test_a_round_goes_to_the_most_hits_and_a_tie_to_the_fitter(pace):
    # The dearer of two wins a round of two spins only with both: (1/3) ** 2.
    winners = select_improved(pace, new_dice(0), np.array([2.0, 1.0]), 20_000)
    assert np.mean(winners == 0) == pytest.approx(1 / 9, abs=0.01)


def test_the_best_member_is_always_selected(pace):
    costs = np.linspace(101, 100, 30)
    assert all(29 in select_improved(pace, new_dice(seed), costs, 30) for seed in range(20))


def test_a_route_ends_where_the_load_on_any_leg_is_too_much():
    instance = vrpopt.Instance.from_arrays(
        coordinates=[(0, 0)] * 3, pickups=[0, 8, 0], deliveries=[0, 0, 8], capacity=10
    )
    assert drivable_end(roads_of(instance), np.array([1, 2]), 0) == 1
    assert drivable_end(roads_of(instance), np.array([2, 1]), 0) == 2


def test_the_improved_selection_beats_the_basic_one():
    instance = vrpopt.generate("vrpsdp", customers=40)
    improved, basic = (
        vrpopt.solve(instance, method="roulette-ga", parameters={"variant": v, "population": 101})
        for v in ("improved", "basic")
    )
    assert improved.objective < basic.objective
