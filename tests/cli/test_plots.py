"""`vrpopt plot`, `--plot`, and route sheets."""

import json
import re
import shutil

import pytest

import vrpopt
from tests.cli.test_commands import BEST, BOX_PLAN, BOXES, COLD, CORNER
from vrpopt.cli.outputs import KINDS
from vrpopt.plots import kinds


def test_the_help_names_every_kind():
    assert set(kinds.KINDS) <= set(re.findall(r"\w+", KINDS))


def test_solve_writes_every_file_and_its_history_can_be_drawn_later(run, tmp_path):
    files = ("-o", "plan.json", "-o", "sheet.csv", "--plot", "map.svg")
    outcome = run("solve", CORNER, *COLD, "--json", *files)
    assert (outcome.status, json.loads(outcome.out)["objective"]) == (0, 20)
    assert "optimal, cost 20, 2 vehicles" in (tmp_path / "map.svg").read_text()
    assert len((tmp_path / "sheet.csv").read_text().splitlines()) == 1 + 3 + 2 * 2
    assert run("plot", CORNER, "plan.json", "time.svg", "--kind", "history").status == 0
    assert "Lower bound 20" in (tmp_path / "time.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (("plot", CORNER), 0, "3 customers"),
        (("plot", "--kind", "load", "--route", 2, CORNER, BEST), 0, "Route 2: peak load 6 of 10"),
        (("plot", "--kind", "boxes", BOXES, BOX_PLAN), 0, "Door"),
        (("check", CORNER, "heavy.json", "--plot-kind", "load", "--plot"), 1, "Over capacity"),
        (("gap", CORNER, "heavy.json", "--plot"), 1, "fails the check"),
        (("gap", CORNER, "direct.json", "--method", "cpsat", "--plot"), 0, "best plan, optimal"),
        (("solve", CORNER, *COLD, "--vehicles", 1, "--plot"), 1, "infeasible"),
    ],
)
def test_each_command_draws(run, tmp_path, arguments, status, words):
    assert run(*arguments, "a.svg").status == status
    assert words in (tmp_path / "a.svg").read_text()


def test_without_a_plan_the_files_that_need_one_are_named_and_not_written(run, tmp_path):
    files = ("-o", "a.csv", "--plot", "a.png", "--plot-kind", "load")
    outcome = run("solve", CORNER, *COLD, "--vehicles", 1, *files)
    assert (outcome.status, outcome.err.count("There is no plan")) == (1, 2)
    assert not list(tmp_path.glob("a.*"))


@pytest.mark.parametrize("command", [("solve", CORNER), ("gap", CORNER, BEST)])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--plot", "absent/a.png"), "its folder does not exist"),
        (("--output", "absent/a.csv"), "its folder does not exist"),
        (("--plot", "a.gif"), "must end in .png"),
        (("--plot", "a.png", "--plot-kind", "boxes"), "has no items"),
        (("--plot", "a.html", "--plot-kind", "load"), "needs --plot with a .png"),
    ],
)
def test_what_cannot_be_made_is_reported_before_solving(
    run, monkeypatch, command, options, message
):
    monkeypatch.setattr(vrpopt, command[0], lambda *_, **__: pytest.fail("it solved first"))
    outcome = run(*command, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize("arguments", [("solve", "in.csv", "-o"), ("plot", "in.csv", BEST)])
def test_the_instances_own_file_is_not_written_over(run, tmp_path, monkeypatch, arguments):
    shutil.copy(CORNER, "in.csv")
    corner = vrpopt.read(CORNER)
    monkeypatch.setattr("vrpopt.cli.options.read", lambda *_, **__: corner)
    outcome = run(*arguments, tmp_path / "in.csv")
    assert (outcome.status, "is read from this file" in outcome.err) == (2, True)
    assert (tmp_path / "in.csv").read_bytes() == CORNER.read_bytes()
