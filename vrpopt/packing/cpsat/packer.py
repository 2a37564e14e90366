"""Decide one packing question with CP-SAT."""

import time
from collections.abc import Callable

from ortools.sat.python import cp_model

from vrpopt.background import run_watched
from vrpopt.packing.cargo import Cargo, Decision, first_unstable
from vrpopt.packing.cpsat.geometry import PackingModel, build_geometry
from vrpopt.packing.cpsat.support import add_area_support, add_balance, forbid_stack
from vrpopt.problem.errors import SolverError

# The model grows with the square of the boxes, and decides nothing near this size.
MOST_BOXES = 80
# After so many stacks that tip, look among those with full support, which never tip.
_TIPS_BEFORE_FULL_SUPPORT = 3


class CpsatPacker:
    def __init__(self, seed: int, should_stop: Callable[[], bool]) -> None:
        self._seed, self._should_stop = seed, should_stop

    def decide(self, cargo: Cargo, seconds: float) -> Decision:
        deadline = time.perf_counter() + seconds
        if len(cargo.boxes) > MOST_BOXES or seconds <= 0 or self._should_stop():
            return "unknown", ()
        model = build_geometry(cargo)
        if cargo.rules.stability == "gravity":
            return self._decide_gravity(model, deadline)
        if cargo.rules.stability == "area":
            add_area_support(model, cargo.rules.support)
        return self._solve(model, deadline)

    def _decide_gravity(self, model: PackingModel, deadline: float) -> Decision:
        add_balance(model)
        tips = 0
        while True:
            status, spots = self._solve(model, deadline)
            if status != "fits" or (box := first_unstable(model.cargo, spots)) is None:
                return status, spots
            forbid_stack(model, spots, box)
            if (tips := tips + 1) == _TIPS_BEFORE_FULL_SUPPORT:
                solid = build_geometry(model.cargo)
                add_area_support(solid, 1.0)
                status, spots = self._solve(solid, (time.perf_counter() + deadline) / 2)
                if status == "fits":
                    return status, spots

    def _solve(self, model: PackingModel, deadline: float) -> Decision:
        if (seconds := deadline - time.perf_counter()) <= 0 or self._should_stop():
            return "unknown", ()
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.max_time_in_seconds = min(seconds, 1e9)
        parameters.random_seed = self._seed % 2**31
        parameters.catch_sigint_signal = False
        parameters.num_workers = 1
        # These models are small and tight: preparing them takes longer than the search.
        parameters.cp_model_presolve = parameters.use_sat_inprocessing = False
        parameters.linearization_level = parameters.symmetry_level = 0
        parameters.cp_model_probing_level = 0
        status = run_watched(lambda: solver.solve(model.cp), self._should_stop, solver.stop_search)
        if status == cp_model.MODEL_INVALID:
            raise SolverError(f"CP-SAT refused a packing model: {model.cp.validate()}")
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return "fits", model.read(solver)
        return "cannot-fit" if status == cp_model.INFEASIBLE else "unknown", ()
