import json
from typing import NamedTuple

import pytest

import vrpopt
from tests.formats.files import SAMPLES
from vrpopt.cli import main

# Demands 4, 5 and 6 on three corners of a 3 by 4 rectangle, with a capacity of 10. The best plan
# is 2 3 | 4 at 12 + 8 = 20; direct trips cost 6 + 10 + 8 = 24.
CORNER, BEST = SAMPLES / "corner.vrp", SAMPLES / "corner.sol"
# Without a heuristic start, nothing has to be compiled.
COLD = ("--method", "cpsat", "--start", "none")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def words(self):
        return " ".join(self.out.split())


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "direct.json").write_text("[[2], [3], [4]]")
    (tmp_path / "heavy.json").write_text("[[2, 3, 4]]")

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code, *capfd.readouterr())

    return call


def test_version(run):
    outcome = run("--version")
    assert (outcome.status, outcome.out.split()[0]) == (0, "vrpopt")


def test_solve_summarises_and_saves(run):
    outcome = run("solve", CORNER, *COLD, "--output", "plan.sol")
    assert (outcome.status, outcome.err) == (0, "")
    for fact in ("Status optimal", "Cost 20", "Lower bound 20", "Gap 0.00%", "checker confirmed"):
        assert fact in outcome.words
    assert run("check", CORNER, "plan.sol").status == 0


def test_json_stands_alone_and_opens_as_a_plan(run):
    outcome = run("solve", CORNER, *COLD, "--json", "--output", "plan.json")
    assert json.loads(outcome.out)["objective"] == 20
    assert json.loads(run("check", CORNER, "plan.json", "--json").out)["feasible"]


def test_solve_starts_from_a_file(run):
    outcome = run("solve", CORNER, "--method", "cpsat", "--start", "direct.json")
    assert "the given plan at 24, then improved" in outcome.words


def test_an_infeasible_instance_exits_with_1(run, tmp_path):
    outcome = run("solve", CORNER, *COLD, "--vehicles", 1, "--output", "plan.sol")
    assert outcome.status == 1
    assert "Status infeasible" in outcome.words
    assert not (tmp_path / "plan.sol").exists()


@pytest.mark.parametrize("command", ["check", "gap"])
def test_a_failed_check_lists_violations_and_exits_with_1(run, command):
    outcome = run(command, CORNER, "heavy.json")
    assert outcome.status == 1
    assert "route 1 is overloaded: it carries 15" in outcome.words


def test_gap(run):
    assert "your plan is optimal" in run("gap", CORNER, BEST, "--method", "cpsat").words
    assert "16.67% of your plan" in run("gap", CORNER, "direct.json", "--method", "cpsat").words


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_export(run, tmp_path, name):
    assert run("export", CORNER, name).status == 0
    assert (tmp_path / name).stat().st_size > 0


def test_generate_and_convert(run):
    assert run("generate", "cvrp", "a.json", "--customers", 5, "--seed", 3).status == 0
    assert vrpopt.read("a.json") == vrpopt.generate("cvrp", 5, 3)
    rules = ("--rounding", "floor", "--objective", "vehicles-first", "--split", "any")
    sizes = ("--customers", 4, "--vehicles", 2, "--exact-fleet", "--min-stops", 2)
    assert run("convert", "a.json", "b.json", *rules, *sizes).status == 0
    copy = vrpopt.read("b.json")
    assert (copy.rounding, copy.objective, copy.split) == ("floor", "vehicles-first", "any")
    assert (len(copy.customers), copy.fleet_size, copy.exact_fleet, copy.min_stops) == (
        4,
        2,
        True,
        2,
    )


def test_names_are_never_markup(run):
    ids = ["[/depot]", "[bold]A[/red] :smile:"]
    instance = vrpopt.Instance.from_arrays(
        coordinates=[(0, 0), (1, 0)], ids=ids, capacity=1, name="[/x]"
    )
    vrpopt.write(instance, "odd.json")
    vrpopt.write_solution([[ids[1], "[/y]"]], "plan.json", instance)
    words = run("check", "odd.json", "plan.json").words
    assert all(text in words for text in ("[/x]", "[/y]", ids[1]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("solve", "absent.vrp"), "absent.vrp: cannot read"),
        (("solve", BEST), "line 1: no known instance format"),
        (("solve", CORNER, "--start", "absent.sol"), "absent.sol: no such file"),
        (("solve", CORNER, "--start", "heavy.json"), "overloaded"),
        (("solve", CORNER, "--method", "magic"), "magic"),
        (("check", CORNER, CORNER), "corner.vrp"),
        (("export", CORNER, "model.txt"), "must end in .lp or .mps"),
        (("convert", "E022", "out.vrp"), "VRPLIB cannot hold"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(run, arguments, message):
    outcome = run(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("error: ")
    assert message in outcome.err


@pytest.mark.parametrize(
    ("instance", "output"),
    [("E022", "absent/plan.json"), ("E022", "plan.txt"), ("vrptw-small", "plan.sol")],
)
def test_an_unusable_output_is_reported_before_solving(run, monkeypatch, instance, output):
    monkeypatch.setattr(vrpopt, "solve", lambda *_, **__: pytest.fail("it solved first"))
    outcome = run("solve", instance, "--output", output)
    assert outcome.status == 2
    assert output in outcome.err
