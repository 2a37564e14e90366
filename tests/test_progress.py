"""What a solve tells its caller while it runs, and how the caller ends it."""

import json
import logging
import signal
import threading
from contextlib import nullcontext

import pytest

import vrpopt
from vrpopt.background import run_watched
from vrpopt.cli import main
from vrpopt.models import build_cpsat, build_milp
from vrpopt.problem.run import Run, Stopped

INSTANCE = vrpopt.generate("vrpsdp", customers=9, seed=1)
ALONE = [[customer.id] for customer in INSTANCE.customers]
LINE = vrpopt.Instance.from_arrays(
    name="line", coordinates=[(x, 0) for x in range(4)], deliveries=[0, 5, 5, 5], capacity=10
)
general_methods = pytest.mark.parametrize("method", ["milp", "cpsat", "partition", "ga", "tabu"])


def at_first_plan(action, seen):
    def on_progress(progress):
        if progress.objective is not None and not seen:
            seen.append(progress.objective)
            action()

    return on_progress


def raising(error):
    def action():
        raise error

    return action


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


@general_methods
def test_stop_iteration_ends_the_solve_and_keeps_the_plan(method):
    seen = []
    stop = at_first_plan(raising(StopIteration), seen)
    result = vrpopt.solve(INSTANCE, method=method, start="none", workers=1, on_progress=stop)
    assert result.stop_reason in ("interrupted", "proved")
    assert result.objective <= seen[0]
    assert vrpopt.check(INSTANCE, result.solution).feasible


@general_methods
def test_any_other_error_reaches_the_caller_from_whichever_thread(method):
    threads, fail = threading.active_count(), at_first_plan(raising(KeyError("mine")), [])
    with pytest.raises(KeyError, match="mine"):
        vrpopt.solve(INSTANCE, method=method, start="none", workers=1, on_progress=fail)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    for thread in threading.enumerate()[threads:]:
        thread.join(60)
    assert threading.active_count() == threads


def test_what_the_callback_returns_means_nothing():
    assert vrpopt.solve(LINE, on_progress=lambda _: True).status == "optimal"


def test_a_search_without_news_can_be_stopped(monkeypatch):
    monkeypatch.setattr("vrpopt.problem.reporter._QUIET_SECONDS", 0.001)
    calls = []

    def stop_at_the_twentieth(progress):
        calls.append(progress)
        if len(calls) == 20:  # more than three customers have plans
            raise StopIteration

    result = vrpopt.solve(LINE, method="tabu", time_limit=60, on_progress=stop_at_the_twentieth)
    assert (result.stop_reason, len(calls)) == ("interrupted", 20)


def test_a_second_ctrl_c_raises_even_inside_the_callback():
    twice = at_first_plan(lambda: (ctrl_c(), ctrl_c()), [])
    with pytest.raises(KeyboardInterrupt):
        vrpopt.solve(INSTANCE, on_progress=twice)


def test_a_handler_of_the_users_own_stays_and_can_stop_the_solve():
    def mine(*_):
        raise KeyboardInterrupt

    before = signal.signal(signal.SIGINT, mine)
    try:
        result = vrpopt.solve(INSTANCE, on_progress=at_first_plan(ctrl_c, []))
        assert signal.getsignal(signal.SIGINT) is mine
    finally:
        signal.signal(signal.SIGINT, before)
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")


def test_ctrl_c_keeps_the_plan_of_gap():
    report = vrpopt.gap(INSTANCE, ALONE, on_progress=at_first_plan(ctrl_c, []))
    assert (report.best.stop_reason, report.best.objective) == ("interrupted", report.objective)


@pytest.mark.parametrize("variant", ["2l-cvrp", "3l-cvrp"])
def test_ctrl_c_keeps_a_plan_with_its_placements(variant):
    instance = vrpopt.generate(variant, customers=15)
    result = vrpopt.solve(instance, on_progress=at_first_plan(ctrl_c, []))
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")
    assert all(route.placements for route in result.solution)


@pytest.mark.parametrize("build", [build_milp, build_cpsat])
@pytest.mark.parametrize("start", [None, ALONE])
@pytest.mark.parametrize(("most", "status"), [(9, "feasible"), (1, "unknown")])
def test_ctrl_c_keeps_a_plan_just_if_it_meets_the_added_constraint(build, start, most, status):
    import pyomo.environ as pyo

    model = build(INSTANCE)
    if build is build_milp:
        model.model.mine = pyo.Constraint(expr=model.vehicles() <= most)
    else:
        model.model.add(model.vehicles() <= most)
    result = model.solve(start=start, on_progress=at_first_plan(ctrl_c, []))
    assert (result.status, result.stop_reason) == (status, "interrupted")


def test_a_solver_that_will_not_stop_is_left_behind_once_the_solve_is_over():
    run, release, asked = Run(LINE), threading.Event(), []

    def stop():
        asked.append(True)
        run.interrupted = len(asked) > 30  # until then, only a part of the solve is over

    try:
        with pytest.raises(Stopped):
            run_watched(release.wait, lambda: True, stop, run.last_checkpoint)
    finally:
        release.set()
    assert run.interrupted


def test_a_solve_is_quiet_by_default(capfd, caplog):
    vrpopt.solve(LINE, method="milp", time_limit=0)  # this may announce a compilation
    capfd.readouterr()
    vrpopt.solve(LINE, method="milp", start="none")
    assert (*capfd.readouterr(), caplog.text) == ("", "", "")


def test_the_log_tells_the_phases_the_plans_and_the_ending(caplog):
    with caplog.at_level(logging.INFO, logger="vrpopt"):
        vrpopt.solve(LINE, method="cpsat", start=[[1], [2], [3]], seed=7, workers=1)
    first, *news, last = (message.split(": ", 1)[1] for message in caplog.messages)
    assert first == "method cpsat, time limit 60 s, seed 7, workers 1"
    assert news[:2] == ["a plan of cost 12 with 3 vehicles", "phase relaxation"]
    assert "a plan of cost 8 with 2 vehicles" in news
    assert last == "optimal (stop reason: proved), cost 8, bound 8."
    assert {record.name for record in caplog.records} == {"vrpopt.solve"}


@pytest.mark.parametrize("command", ["solve", "gap"])
def test_ctrl_c_on_the_command_line_shows_and_saves_the_plan(
    command, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    press = nullcontext(at_first_plan(ctrl_c, []))
    monkeypatch.setattr("vrpopt.cli.commands.live_progress", lambda: press)
    vrpopt.write(INSTANCE, "day.json")
    vrpopt.write_solution(INSTANCE, vrpopt.Solution(ALONE), "mine.json")
    files = ["day.json", "mine.json"] if command == "gap" else ["day.json"]
    with pytest.raises(SystemExit) as ending:
        main([command, *files, "--json", "--output", "plan.json"])
    shown = json.loads(capsys.readouterr().out)
    shown = shown.get("best", shown)
    assert (ending.value.code, shown["stop_reason"]) == (0, "interrupted")
    saved = vrpopt.check(INSTANCE, vrpopt.read_solution(INSTANCE, "plan.json"))
    assert (saved.feasible, saved.cost) == (True, shown["objective"])
