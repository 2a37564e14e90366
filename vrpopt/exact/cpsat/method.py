"""The `cpsat` method."""

from vrpopt.exact.compact import solve_compact
from vrpopt.exact.cpsat.circuits import build_circuit_model
from vrpopt.exact.cpsat.engine import CpsatEngine
from vrpopt.exact.cuts import Cut
from vrpopt.exact.layout import Layout
from vrpopt.exact.network import Network
from vrpopt.exact.settings import Settings
from vrpopt.problem.run import Run


def solve(run: Run, network: Network, settings: Settings) -> None:
    def open_engine(layout: Layout, cuts: list[Cut]) -> CpsatEngine:
        model = build_circuit_model(layout, cuts, run.checkpoint, settings.formulation)
        return CpsatEngine(model, run)

    solve_compact(run, network, "cpsat", open_engine)
