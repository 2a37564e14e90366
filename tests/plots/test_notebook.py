"""What a notebook shows of an instance and of each kind of answer."""

import pytest

import vrpopt
from tests.plots.made import ODD_IDS, ROUND, SHOP, Markup, named, result_of
from vrpopt.problem.notebook import instance_html


def everything(instance, plan):
    result = result_of(instance, plan)
    gap = vrpopt.GapReport(objective=2 * result.objective, vehicles=1, best=result)
    failed = vrpopt.check(instance, plan[:1] * 2)
    answers = result, gap, failed, result.solution
    return [instance_html(instance), *(answer._repr_html_() for answer in answers)]


def test_the_figures_are_there():
    instance, result, gap, failed, solution = map(Markup, everything(SHOP, ROUND))
    assert ["A", "30", "0", "5", "1", "10", "08:00\N{EN DASH}08:30"] in instance.rows
    assert ["Gap", "10.00%"] in result.rows
    assert ["1", "8", "140", "195", "A, B, C"] in result.rows
    assert ["Your plan", "cost 280, 1 vehicle"] in gap.rows
    assert ["Check", "failed: 3 violations"] in failed.rows
    assert solution.rows[1] == ["1", "van", "A, B, C"]


def test_a_result_without_a_plan_gives_the_reason():
    assert ["Reason", "too few vehicles"] in Markup(result_of(SHOP, None)._repr_html_()).rows


def test_names_stay_text():
    for found in map(Markup, everything(named(ODD_IDS, name=ODD_IDS[0]), [ODD_IDS])):
        assert not found.all("script")
        assert ODD_IDS[0] in found.words


@pytest.mark.parametrize("routes", [1, 300])
def test_the_length_is_bounded(routes):
    ids = [f"{at}{'x' * 1000}" for at in range(300)]
    instance = named(ids, name="y" * 100_000, notes=["z"] * 1000)
    plan = [ids[first::routes] for first in range(routes)]
    assert max(map(len, everything(instance, plan))) < 15_000
