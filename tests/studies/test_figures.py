import pytest

from tests.studies.made import CORNER, compared, result_of, run_of
from vrpopt import SolverError
from vrpopt.studies import Study

FLEET_FIRST = CORNER.replace(objective="vehicles-first")


def test_a_row_has_the_best_the_mean_and_the_spread():
    row = compared(
        mine=[run_of(110, vehicles=2), run_of(120, vehicles=3), run_of(130), run_of(None)]
    )
    figures = [row["mine"][key] for key in ("Runs", "Plans", "Best", "Mean", "Spread", "Vehicles")]
    assert figures == [4, 3, 110, 120, 10, 2]
    assert (row["mine"]["Against"], row["mine"]["Cost Δ%"], row["mine"]["Gap %"]) == (None,) * 3


def test_the_deltas_are_those_of_shen_and_murata():
    """The row for ten customers in their Tables I to III."""
    exact = run_of(893.01, bound=893.01, seconds=80, status="optimal")
    row = compared(mine=[run_of(906.13, seconds=12)], exact=[exact])["mine"]
    assert (round(row["Cost Δ%"], 2), row["Time Δ%"], row["Against"]) == (1.47, 15, "optimum")


def test_without_a_proof_the_gap_is_against_the_highest_bound():
    rows = compared(
        mine=[run_of(125)], exact=[run_of(None, bound=80)], more=[run_of(100, bound=50)]
    )
    figures = [rows["mine"][key] for key in ("Against", "Cost Δ%", "Gap %", "Above best %")]
    assert figures == ["bound", 56.25, 36, 25]


def test_one_runs_plan_and_anothers_bound_make_a_proof():
    rows = compared(mine=[run_of(100)], exact=[run_of(120, bound=100)])
    assert (rows["mine"]["Against"], rows["mine"]["Cost Δ%"]) == ("optimum", 0)


def test_a_cheaper_plan_with_more_vehicles_is_not_held_against_the_bound():
    exact = run_of(100, bound=100, vehicles=2, fewest=2, status="optimal")
    mixed = [run_of(90, vehicles=3), run_of(110, vehicles=2)]
    rows = compared(FLEET_FIRST, mixed=mixed, same=[run_of(110, vehicles=2)], exact=[exact])
    figures = [rows["mixed"][key] for key in ("Best", "Against", "Bound", "Cost Δ%", "Gap %")]
    assert figures == [110, "more vehicles", None, None, None]
    assert (rows["same"]["Against"], rows["same"]["Cost Δ%"]) == ("optimum", 10)


def test_the_optimum_needs_the_fewest_vehicles_proved_too():
    rows = compared(FLEET_FIRST, exact=[run_of(100, bound=100, vehicles=3, fewest=2)])
    assert rows["exact"]["Against"] == "bound"


@pytest.mark.parametrize("proof", [run_of(None, bound=101), run_of(None, status="infeasible")])
def test_a_plan_that_beats_a_proof_is_an_error(proof):
    with pytest.raises(SolverError, match="contradicts"):
        compared(mine=[run_of(100)], exact=[proof])


def test_a_method_without_any_plan_leaves_the_others_means():
    runs = {"ga": run_of(110), "tabu": run_of(None), "auto": run_of(100, bound=100)}
    result = result_of(Study([CORNER], ["ga", "tabu"]), lambda _, method, seed: runs[method])
    assert [row["Above optimum %"] for row in result.tables[1].to_dicts()] == [10, None, 0]
