import runpy
import sys
from pathlib import Path
from statistics import fmean

import pytest

import vrpopt
from tests.studies.made import result_of, run_of
from vrpopt import Progress
from vrpopt.studies import ready_study
from vrpopt.studies.ready import READY, gilmanova, shen, wang, zhu

SCRIPTS = Path(__file__).parents[2] / "heuristics"


def first_table(study, outcome):
    return result_of(study, outcome).tables[0].to_dicts()


@pytest.mark.parametrize("name", READY)
@pytest.mark.parametrize("outcome", [None, run_of(None), run_of(900.0, bound=800.0)])
def test_the_tables_stand_whatever_the_runs_give(name, outcome, tmp_path):
    result = result_of(ready_study(name), lambda *_: outcome)
    result.write(tmp_path / "tables.md")
    assert result.tables[0] is not result.summary
    assert any("Limits for each run" in note for note in result.tables[0].notes)


@pytest.mark.slow
@pytest.mark.parametrize("name", READY)
def test_each_script_runs_a_shrunken_study(name, tmp_path, monkeypatch):
    def shrunken(wanted):
        study = ready_study(wanted)
        return study.adjust(only=[study.instances[0].name], seeds=1, time_limit=0.5)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["script"])
    monkeypatch.setattr(vrpopt.studies, "ready_study", shrunken)
    result = runpy.run_path(str(SCRIPTS / f"{name.replace('-', '_')}.py"), run_name="__main__")[
        "result"
    ]
    assert {run.status for run in result.runs} <= {"optimal", "feasible", "unknown"}
    assert result.name == name
    assert f"<h1>{name}</h1>" in (tmp_path / f"{name}.html").read_text(encoding="utf-8")


def test_the_published_figures_add_up_as_printed():
    assert fmean(row.before for row in gilmanova.PRINTED) == pytest.approx(988.5, abs=0.05)
    assert sum(row.after < row.before for row in gilmanova.PRINTED) == 12
    for cut, printed in (("one-point", 8.92), ("two-point", 8.23)):
        shares = [100 * row.seconds / shen.MIP[size].seconds for size, row in shen.GA[cut].items()]
        assert fmean(shares) == pytest.approx(printed, abs=0.005)
    assert fmean(r.cost_delta for r in shen.GA["two-point"].values()) == pytest.approx(
        4.31, abs=0.005
    )
    for vehicles, distance, cost in zhu.PRINTED.values():
        assert 10 * distance + 50 * vehicles == pytest.approx(cost)
    for routes, cost in (
        (wang.TABLE_III, 388.97),
        (wang.TABLE_V, 617.155),
        (wang.TABLE_VI, 373.37),
    ):
        assert vrpopt.check(vrpopt.read("E022"), routes).cost == pytest.approx(cost, abs=0.01)


def test_wangs_headline_plan_is_shown_as_infeasible():
    rows = first_table(ready_study("wang"), lambda *_: None)
    assert [(row["Paper cost"], row["Paper feasible"]) for row in rows][1:] == [
        (617.155, "yes"),
        (373.37, "no"),
    ]


def test_one_run_gives_both_of_gilmanovas_columns():
    phases = [
        ("three-phase", None),
        ("three-phase", 120),
        ("three-phase", 100),
        ("recombination", 90),
    ]
    history = tuple(Progress(1, phase, cost, None, 1) for phase, cost in phases)
    runs = {
        "three-phase": run_of(90, history=history),
        "ga": run_of(85),
        "auto": run_of(80, bound=75),
    }
    *_, row, means = first_table(ready_study("gilmanova"), lambda _, method, seed: runs[method])
    columns = ("Before", "After", "Change %", "ga", "Best plan", "Bound", "Cost Δ%")
    assert (
        [row[c] for c in columns] == [means[c] for c in columns] == [100, 90, -10, 85, 80, 75, 20]
    )
    assert row["Against"] == "bound"


def test_the_full_forms_have_the_papers_instances(benchmarks):
    studies = {name: ready_study(name, benchmarks) for name in READY}
    for study in studies.values():
        assert result_of(study, lambda *_: run_of(900.0)).complete

    def sizes(name):
        return [
            (len(i.customers), sum(len(c.items) for c in i.customers), i.fleet_size)
            for i in studies[name].instances
        ]

    assert [size[:2] for size in sizes("shen")] == list(shen.ITEMS.items())
    assert sizes("gilmanova")[::12] == [(15, 32, 5), (32, 61, 9), (100, 193, 24)]
    assert sizes("paik") == [(100, 0, 9), (100, 0, 8), (100, 0, 8)]
    assert sizes("zhu") == [(100, 0, 25)]
    assert ready_study("zhu", benchmarks / "solomon").instances == studies["zhu"].instances
