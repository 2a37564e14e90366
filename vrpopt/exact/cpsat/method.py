"""The `cpsat` method."""

from vrpopt.exact.compact import solve_compact
from vrpopt.exact.cpsat.circuits import build_circuit_model
from vrpopt.exact.cpsat.session import CpSatSession
from vrpopt.exact.cuts import Cut
from vrpopt.exact.layout import Layout
from vrpopt.exact.network import Network
from vrpopt.problem.run import Run


def solve(run: Run, network: Network) -> None:
    solve_compact(run, network, "cpsat", _open_session)


def _open_session(layout: Layout, cuts: list[Cut], run: Run) -> CpSatSession:
    return CpSatSession(build_circuit_model(layout, cuts, run.checkpoint), run)
