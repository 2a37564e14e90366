"""The public models: users' constraints, export, and other solvers."""

import highspy
import pyomo.environ as pyo
import pytest

import vrpopt
from vrpopt.models import MilpModel, build_cpsat, build_milp

both = pytest.mark.parametrize("build", [build_milp, build_cpsat])


@pytest.fixture
def line():
    """Two customers fit a vehicle. Best: {a}, {b, c} for 8; else 10."""
    return vrpopt.Instance.from_arrays(
        ids=["D", "a", "b", "c"],
        coordinates=[(x, 0) for x in range(4)],
        deliveries=[0, 5, 5, 5],
        capacity=10,
    )


def require(model, rule):
    if isinstance(model, MilpModel):
        model.model.add_component(
            f"mine{len(model.model.component_map())}", pyo.Constraint(expr=rule)
        )
    else:
        model.model.add(rule)


def keep_apart(model, first, second):
    require(model, model.arc(first, second) + model.arc(second, first) == 0)


@both
@pytest.mark.parametrize("start", [None, "none", [["a"], ["b", "c"]]])
def test_a_start_that_breaks_an_added_constraint_is_not_returned(line, build, start):
    model = build(line)
    keep_apart(model, "b", "c")
    result = model.solve(start=start)
    assert (result.status, result.objective) == ("optimal", 10)
    assert result.start.outcome == ("none" if start == "none" else "rejected")


@both
def test_a_short_limit_keeps_a_valid_start_and_drops_an_invalid_one(line, build):
    model = build(line)
    assert model.solve(start=[["a"], ["b", "c"]], time_limit=0).objective == 8
    keep_apart(model, "b", "c")
    assert model.solve(start=[["a"], ["b", "c"]], time_limit=0).status == "unknown"


@both
def test_a_model_can_be_extended_and_solved_again(line, build):
    model = build(line)
    assert model.solve().objective == 8
    require(model, model.vehicles() == 3)
    assert model.solve().objective == 12
    require(model, model.arc("a", "b") == 1)
    assert model.solve().status == "infeasible"


@both
def test_a_constraint_on_an_impossible_arc_is_infeasible_not_an_error(line, build):
    model = build(line.replace(vehicle_types=[{"capacity": 5}]))
    require(model, model.arc("a", "b") == 1)
    assert model.solve().status == "infeasible"


@both
def test_a_customer_can_be_tied_to_a_vehicle_type(line, build):
    kinds = [{"id": "van", "capacity": 10}, {"id": "cooled", "capacity": 5, "fixed_cost": 7}]
    model = build(line.replace(vehicle_types=kinds))
    require(model, model.visits("c", "cooled") == 1)
    assert model.solve().objective == 7 + 6 + 4


def test_a_start_is_completed_with_the_users_own_variables(line):
    milp = build_milp(line)
    milp.model.spare = pyo.Var(domain=pyo.NonNegativeIntegers)
    require(milp, milp.model.spare == 5 - milp.vehicles())
    assert milp.solve(start=[["a"], ["b", "c"]]).start.outcome == "kept"


def test_a_fixed_variable_binds_the_start_too(line):
    milp = build_milp(line)
    milp.model.x[2, 3, 0].fix(0)
    milp.model.x[3, 2, 0].fix(0)
    milp.model.x[0, 3, 0].fix(1)
    result = milp.solve(start=[["a"], ["b", "c"]])
    assert (result.status, result.objective, result.start.outcome) == ("optimal", 10, "rejected")


def test_a_changed_objective_is_refused(line):
    milp, cpsat = build_milp(line), build_cpsat(line)
    milp.model.cost.expr = milp.vehicles()
    cpsat.model.minimize(cpsat.vehicles())
    for model in (milp, cpsat):
        with pytest.raises(vrpopt.InputError, match="objective was changed"):
            model.solve()


def test_a_nonlinear_constraint_is_named(line):
    milp = build_milp(line)
    milp.model.product = pyo.Constraint(expr=milp.arc("a", "b") * milp.arc("b", "c") == 0)
    with pytest.raises(vrpopt.InputError, match='"product" is not linear'):
        milp.solve()


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_model_has_the_same_optimum(line, tmp_path, suffix):
    milp = build_milp(line)
    keep_apart(milp, "b", "c")
    milp.write(tmp_path / f"line.{suffix}")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / f"line.{suffix}"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(10)


@pytest.mark.parametrize("solver", ["highs", "appsi_highs"])
def test_another_pyomo_solver_gives_the_same_result(line, solver):
    milp = build_milp(line)
    assert milp.solve(solver=solver).start.outcome == "kept"
    keep_apart(milp, "b", "c")
    result = milp.solve(solver=solver)
    assert (result.status, result.objective, result.start.outcome) == ("optimal", 10, "rejected")
    require(milp, milp.vehicles() == 1)
    assert milp.solve(solver=solver).status == "infeasible"


def test_a_missing_solver_is_named(line):
    with pytest.raises(vrpopt.InputError, match="no working solver named 'nonesuch'"):
        build_milp(line).solve(solver="nonesuch")


def test_other_uses_of_highs_in_the_process_do_not_disturb_a_solve(line):
    highs = highspy.Highs()
    highs.silent()
    highs.resetGlobalScheduler(True)
    highs.setOptionValue("threads", 2)
    highs.maximize(highs.addBinary())
    assert vrpopt.solve(line, method="milp", start="none").objective == 8
    assert vrpopt.check(line.replace(split="any"), [["a", "b"], ["b", "c"]]).feasible


@both
@pytest.mark.parametrize(("count", "status"), [(3, "optimal"), (None, "unknown")])
def test_a_constraint_may_need_more_vehicles_than_the_instance_does(build, count, status):
    instance = vrpopt.Instance.from_arrays(
        coordinates=[(0, 0), (1, 0)], deliveries=[0, 1], capacity=10, vehicles=count, split="any"
    )
    model = build(instance)
    require(model, model.visits(1) >= 2)
    result = model.solve()
    assert (result.status, result.lower_bound) == (status, 4)


@both
def test_a_start_that_there_is_no_time_to_test_is_dropped_with_a_word(line, build, monkeypatch):
    monkeypatch.setattr("vrpopt.problem.run._OVERTIME_SECONDS", 0)
    model = build(line)
    require(model, model.vehicles() <= 2)
    monkeypatch.setattr("vrpopt.exact.compact.admits", lambda engine, plan: None)
    result = model.solve(start=[["a"], ["b", "c"]], time_limit=0)
    assert (result.status, result.start.outcome) == ("unknown", "rejected")
    assert "before the start was tested" in result.message


def test_a_constraint_that_is_changed_in_place_binds_the_start(line):
    milp = build_milp(line)
    milp.model.fleet[1].set_value(milp.vehicles() >= 3)
    result = milp.solve(start=[["a"], ["b", "c"]])
    assert (result.status, result.objective, result.start.outcome) == ("optimal", 12, "rejected")
