"""The formulations as objects to inspect, extend with constraints of your own, and solve."""

import os
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from operator import is_
from typing import TYPE_CHECKING, Any

from vrpopt.exact.coordinates import require_formulation
from vrpopt.exact.diagnosis import diagnose
from vrpopt.exact.settings import Formulation
from vrpopt.exact.size import refuse, size_complaint
from vrpopt.formats.output import replacing, require_suffix
from vrpopt.problem.arrays import kind_named
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.result import Result
from vrpopt.problem.run import SETUP_LOCK, Run
from vrpopt.problem.validation import Id
from vrpopt.supervision import (
    OnProgress,
    Starter,
    StartOption,
    conclude,
    load_packer,
    new_run,
    supervised,
)

if TYPE_CHECKING:
    from vrpopt.exact.cuts import Cut
    from vrpopt.exact.layout import Arc, Layout
    from vrpopt.exact.search import Engine

__all__ = ["CpsatModel", "MilpModel", "build_cpsat", "build_milp"]

_CUTTING_SECONDS = 5.0
_UNTESTED = (
    "The time ran out before the start was tested against the added constraints, so it was "
    "dropped. Allow more time."
)


class _RoutingModel:
    """What both back ends offer: linear expressions over the routes, in the instance's ids."""

    instance: Instance
    model: Any
    _layout: "Layout"

    def arc(self, tail: Id, head: Id, vehicle_type: Id | None = None) -> Any:
        """How many vehicles drive straight from `tail` to `head`. Either may be the depot."""
        pair = self.instance.node(tail), self.instance.node(head)
        return self._count(self._layout.between.get(pair, []), vehicle_type)

    def visits(self, customer: Id, vehicle_type: Id | None = None) -> Any:
        """How many vehicles visit the customer."""
        node, layout = self.instance.node(customer), self._layout
        arcs = [arc for layer in layout.layers for arc in layout.entering[node, layer]]
        return self._count(arcs, vehicle_type)

    def vehicles(self, vehicle_type: Id | None = None) -> Any:
        """How many vehicles drive."""
        return self._count(self._layout.departures, vehicle_type)

    def _count(self, arcs: list["Arc"], vehicle_type: Id | None) -> Any:
        if vehicle_type is None:
            return self._sum(arcs)
        layers = self._layout.layers_of(kind_named(self.instance, vehicle_type))
        return self._sum([arc for arc in arcs if arc[2] in layers])

    def _sum(self, arcs: list["Arc"]) -> Any:
        raise NotImplementedError

    def _is_extended(self) -> bool:
        """Whether a constraint was added or changed, or a variable was bound."""
        raise NotImplementedError

    def _solve(
        self, run: Run, method: str, open_engine: Callable[[], "Engine"], start: StartOption
    ) -> Result:
        from vrpopt.exact.compact import admits, solve_as_built

        starter, extended = Starter(run, start, default="ga"), self._is_extended()
        opened: list[Engine] = []
        verdict: bool | None = None if extended else True
        with supervised(run, method):
            try:
                starter.offer_given(run)
                if extended:  # first, so that little is left to do if the start's search is cut off
                    with nullcontext() if run.best is None else run.overtime():
                        opened.append(open_engine())
                starter.search(run, diagnose(run))
                if extended and run.best is not None:
                    with run.overtime():
                        verdict = admits(opened[0], run.best)
            finally:
                if run.best is not None and not verdict:
                    starter.rejected = True
                    run.retract()
                    run.message = _UNTESTED if verdict is None else None
            run.checkpoint()
            solve_as_built(run, method, lambda: opened.pop() if opened else open_engine(), extended)
        return conclude(run, method, starter)


class MilpModel(_RoutingModel):
    """The flow formulation. `model` is its Pyomo `ConcreteModel`."""

    def __init__(self, instance: Instance, *, formulation: Formulation = "cuts") -> None:
        self.instance = instance
        self._layout, cuts = _layout_and_cuts(instance, formulation)
        with SETUP_LOCK:
            from vrpopt.exact.milp.flows import build_flow_model

        self._built = build_flow_model(self._layout, cuts, lambda: None, formulation)
        self.model = self._built.pyomo
        self._objective, self._as_built = self.model.cost.expr, self._fingerprint()

    def solve(
        self,
        *,
        time_limit: float | None = None,
        gap: float | None = None,
        seed: int = 0,
        workers: int | None = None,
        start: StartOption = None,
        on_progress: OnProgress = None,
        solver: str | None = None,
        solver_options: Mapping[str, Any] | None = None,
    ) -> Result:
        """Solve the model as it now stands. The options are those of `vrpopt.solve`.

        `solver` names another Pyomo solver than the built-in HiGHS, and `solver_options` go to it.
        """
        run = new_run(self.instance, time_limit, gap, seed, workers, on_progress)
        with run.setting_up():
            import pyomo.environ as pyo

            from vrpopt.exact.milp.highs_engine import HighsEngine
            from vrpopt.exact.milp.pyomo_engine import PyomoEngine, require_solver

        active = list(self.model.component_data_objects(pyo.Objective, active=True))
        if (
            len(active) != 1
            or active[0].expr is not self._objective
            or not active[0].is_minimizing()
        ):
            raise _objective_changed()
        if solver is not None:
            require_solver(solver)
        elif solver_options:
            raise InputError("solver_options are for the solver that `solver` names.")

        def open_engine() -> "Engine":
            if solver is None:
                return HighsEngine(self._built, run)
            return PyomoEngine(self._built, run, solver, solver_options or {})

        return self._solve(run, "milp", open_engine, start)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Export the model as an .lp or .mps file. Its objective is the cost."""
        from vrpopt.exact.milp.model import PYOMO_LOCK

        form = require_suffix(path, (".lp", ".mps")).removeprefix(".")
        if self.instance.loading is not None and self._layout.arcs and not self._built.shapes:
            raise InputError(
                "this model leaves the items to the packer, so a file of it would lack the loading "
                'rules. Only 2D items can be exported, in the formulation "coordinates".'
            )
        with PYOMO_LOCK, replacing(path) as draft:
            self.model.write(str(draft), format=form, io_options={"symbolic_solver_labels": True})

    def _is_extended(self) -> bool:
        (parts, limits), (built_parts, built_limits) = self._fingerprint(), self._as_built
        same_parts = len(parts) == len(built_parts) and all(map(is_, parts, built_parts))
        return not same_parts or limits != built_limits

    def _fingerprint(self) -> tuple[list[Any], list[Any]]:
        """The objects that the model is made of, and the limits of its variables."""
        import pyomo.environ as pyo

        parts = list(self.model.component_objects(active=True))
        rules = self.model.component_data_objects(pyo.Constraint, active=True)
        variables = self.model.component_data_objects(pyo.Var)
        limits = [(v.bounds, v.fixed, v.domain.local_name) for v in variables]
        return parts + [rule.expr for rule in rules], limits

    def _sum(self, arcs: list["Arc"]) -> Any:
        # Pyomo refuses a constraint on the plain number 0.
        return self._built.drives(arcs) if arcs else self.model.never


class CpsatModel(_RoutingModel):
    """The circuit formulation. `model` is its OR-Tools `CpModel`."""

    def __init__(self, instance: Instance, *, formulation: Formulation = "cuts") -> None:
        self.instance = instance
        self._layout, cuts = _layout_and_cuts(instance, formulation)
        with SETUP_LOCK:
            from vrpopt.exact.cpsat.circuits import build_circuit_model

        self._built = build_circuit_model(self._layout, cuts, lambda: None, formulation)
        self.model = self._built.cp
        self._objective, self._as_built = self._objective_text(), self._fingerprint()

    def solve(
        self,
        *,
        time_limit: float | None = None,
        gap: float | None = None,
        seed: int = 0,
        workers: int | None = None,
        start: StartOption = None,
        on_progress: OnProgress = None,
    ) -> Result:
        """Solve the model as it now stands. The options are those of `vrpopt.solve`."""
        run = new_run(self.instance, time_limit, gap, seed, workers, on_progress)
        with run.setting_up():
            from vrpopt.exact.cpsat.engine import CpsatEngine

        if self._objective_text() != self._objective:
            raise _objective_changed()
        return self._solve(run, "cpsat", lambda: CpsatEngine(self._built, run), start)

    def _is_extended(self) -> bool:
        return self._fingerprint() != self._as_built

    def _fingerprint(self) -> object:
        proto = self.model.proto
        domains = hash(tuple(tuple(v.domain) for v in proto.variables))
        return len(proto.constraints), len(proto.assumptions), domains

    def _objective_text(self) -> str:
        return str(self.model.proto.objective) if self.model.has_objective() else ""

    def _sum(self, arcs: list["Arc"]) -> Any:
        return self._built.drives(arcs)


def build_milp(instance: Instance, *, formulation: Formulation = "cuts") -> MilpModel:
    """The instance as a Pyomo model, with the cuts of its linear relaxation.

    >>> import pyomo.environ as pyo
    >>> line = Instance.from_arrays(coordinates=[(0, 0), (1, 0), (2, 0)], capacity=1)
    >>> milp = build_milp(line)
    >>> milp.model.apart = pyo.Constraint(expr=milp.arc(1, 2) + milp.arc(2, 1) == 0)
    >>> milp.solve().objective
    6.0
    """
    return MilpModel(instance, formulation=formulation)


def build_cpsat(instance: Instance, *, formulation: Formulation = "cuts") -> CpsatModel:
    """The instance as a CP-SAT model, with the cuts of its linear relaxation.

    >>> line = Instance.from_arrays(coordinates=[(0, 0), (1, 0), (2, 0)], capacity=1)
    >>> cpsat = build_cpsat(line)
    >>> _ = cpsat.model.add(cpsat.vehicles() == 2)
    >>> cpsat.solve().objective
    6.0
    """
    return CpsatModel(instance, formulation=formulation)


def _layout_and_cuts(instance: Instance, formulation: Formulation) -> tuple["Layout", list["Cut"]]:
    require_instance(instance)
    require_formulation(instance, formulation)
    refuse(size_complaint(instance, "A compact model"))
    with SETUP_LOCK:
        from vrpopt.exact.compact import model_complaint
        from vrpopt.exact.layout import Layout, whole_fleet_kinds
        from vrpopt.exact.relaxation import relax

        load_packer(instance)
    run = Run(instance)
    network = diagnose(run)
    run.close()
    if run.infeasible:
        return Layout(network.restricted(network.usable & False), []), []
    refuse(model_complaint(network))
    relaxation = relax(run, network, _CUTTING_SECONDS)
    cuts = [] if relaxation is None else relaxation.cuts
    return Layout(network, whole_fleet_kinds(network)), cuts


def _objective_changed() -> InputError:
    return InputError(
        "the model's objective was changed, so its bound would not be one on the cost. "
        "Change the costs in the instance, or solve `model` with the solver's own interface."
    )
