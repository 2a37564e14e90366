"""The `cpsat` method."""

from vrpopt.exact.compact import solve_compact
from vrpopt.exact.cpsat.circuits import build_circuit_model
from vrpopt.exact.cpsat.session import CpSatSession
from vrpopt.exact.cuts import Cut
from vrpopt.exact.layout import Layout
from vrpopt.exact.network import Network
from vrpopt.exact.settings import Settings
from vrpopt.problem.run import Run


def solve(run: Run, network: Network, settings: Settings) -> None:
    def open_session(layout: Layout, cuts: list[Cut]) -> CpSatSession:
        model = build_circuit_model(layout, cuts, run.checkpoint, settings.formulation)
        return CpSatSession(model, run)

    solve_compact(run, network, "cpsat", open_session)
