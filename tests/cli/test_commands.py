import json

import pytest

import vrpopt
from tests.formats.files import SAMPLES

# Demands 4, 5 and 6 on three corners of a 3 by 4 rectangle, with a capacity of 10. The best plan
# is 2 3 | 4 at 12 + 8 = 20; direct trips cost 6 + 10 + 8 = 24.
CORNER, BEST = SAMPLES / "corner.vrp", SAMPLES / "corner.sol"
BOXES, BOX_PLAN = SAMPLES / "3l.txt", SAMPLES / "krebs-plan.txt"
# Without a heuristic start, only the search for cuts has to be compiled.
COLD = ("--method", "cpsat", "--start", "none")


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


def test_the_summary_states_the_loading_rules_the_holds_and_how_full_they_are(run):
    outcome = run("check", SAMPLES / "krebs.txt", BOX_PLAN)
    assert outcome.status == 0
    for fact in (
        "3 customers, 4 items in 3D",
        "Loading standard LIFO; upright rotation; area stability with 75% support; fragility",
        "hold 12 x 5 x 4",
        "Note the file's axle weights and load-bearing strengths are not modelled",
        "Items Hold used",
        "1 9 3 43%",  # 24 + 40 + 40 of 240
    ):
        assert fact in outcome.words


def test_loading_options_reach_the_checker_and_the_summary(run):
    rules = ("--lifo", "none", "--rotation", "none", "--no-fragility", "--support", 0.6)
    outcome = run("check", BOXES, BOX_PLAN, *rules)
    assert outcome.status == 1
    assert "no LIFO; no rotation; area stability with 60% support; no fragility" in outcome.words
    assert "places item 1 of customer 2 as 4 x 5 x 2" in outcome.words
    assert "gravity stability" in run("check", BOXES, BOX_PLAN, "--stability", "gravity").words


def test_convert_repeats_the_notes(run):
    assert "axle weights" in run("convert", SAMPLES / "krebs.txt", "out.json").out


def test_a_liu_shen_fleet(run, tmp_path):
    (tmp_path / "fleet.csv").write_text("vehicle_id,capacity,cost_a,cost_b\n0,5,50,10\n1,20,80,16")
    options = ("--fleet", "fleet.csv", "--fleet-costs", "b", "--vehicles", 2)
    assert run("convert", SAMPLES / "solomon.txt", "out.json", *options).status == 0
    copy = vrpopt.read("out.json")
    assert ([kind.fixed_cost for kind in copy.vehicle_types], copy.fleet_size) == ([10, 16], 2)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("solve", CORNER, "--formulation", "coordinates"), {"formulation": "coordinates"}),
        (("solve", CORNER, "--backend", "cpsat"), {"backend": "cpsat"}),
        (("solve", CORNER, "--memory-mb", 50), {"memory_mb": 50}),
        (("check", CORNER, BEST, "--packing-time", 2.5), {"packing_time": 2.5}),
    ],
)
def test_options_reach_the_library_and_ctrl_c_exits_with_130(run, monkeypatch, arguments, expected):
    received = {}

    def interrupted(*_, **keywords):
        received.update(keywords)
        raise KeyboardInterrupt

    monkeypatch.setattr(vrpopt, arguments[0], interrupted)
    assert run(*arguments).status == 130
    assert expected.items() <= received.items()


@pytest.mark.parametrize(("instance", "output"), [(BOXES, "a.txt"), (SAMPLES / "2l.txt", "a.json")])
def test_a_solved_plan_is_saved_with_its_placements(run, instance, output):
    assert "Status optimal" in run("solve", instance, *COLD, "--output", output).words
    assert all(route.placements for route in vrpopt.read_solution(vrpopt.read(instance), output))
    assert run("check", instance, output).status == 0


def test_export_has_coordinates_for_rectangles_and_refuses_boxes(run):
    assert run("export", SAMPLES / "2l.txt", "model.lp").status == 0
    outcome = run("export", BOXES, "model.lp")
    assert outcome.status == 2
    assert "2D items" in outcome.err


def test_names_are_never_markup(run):
    ids = ["[/depot]", "[bold]A[/red] :smile:"]
    instance = vrpopt.Instance.from_arrays(
        coordinates=[(0, 0), (1, 0)], ids=ids, capacity=1, name="[/x]"
    )
    vrpopt.write(instance, "odd.json")
    vrpopt.write_solution(instance, [[ids[1], "[/y]"]], "plan.json")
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
        (("solve", CORNER, "--no-fragility"), "fragility is a rule for items"),
        (("solve", BOXES, "--split", "any"), "split delivery"),
        (("check", CORNER, CORNER), "corner.vrp"),
        (("check", CORNER, BOX_PLAN), "for instances with 3D items"),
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
    [
        ("E022", "absent/plan.json"),
        ("E022", "plan.xlsx"),
        ("E022", "plan.txt"),
        ("vrptw-small", "plan.sol"),
        ("2l-cvrp-small", "plan.sol"),
    ],
)
def test_an_unusable_output_is_reported_before_solving(run, monkeypatch, instance, output):
    monkeypatch.setattr(vrpopt, "solve", lambda *_, **__: pytest.fail("it solved first"))
    outcome = run("solve", instance, "--output", output)
    assert outcome.status == 2
    assert output in outcome.err


def test_parameters_reach_a_published_algorithm(run):
    roulette = ("solve", CORNER, "--method", "roulette-ga", "--json", "--parameter")
    outcome = run(*roulette, "variant=basic", "--parameter", "generations=5")
    assert json.loads(outcome.out)["objective"] == 20
    for setting, words in (("population=-1", "population"), ("basic", "NAME=VALUE")):
        outcome = run(*roulette, setting)
        assert (outcome.status, words in outcome.err) == (2, True)
