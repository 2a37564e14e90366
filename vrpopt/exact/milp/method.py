"""The `milp` method."""

from collections.abc import Callable
from functools import cache

from vrpopt.exact.compact import solve_compact
from vrpopt.exact.cuts import Cut
from vrpopt.exact.goals import Goal
from vrpopt.exact.layout import Layout, Row
from vrpopt.exact.milp.edges import build_edge_model, edges_suffice
from vrpopt.exact.milp.flows import build_flow_model
from vrpopt.exact.milp.highs_session import HighsSession
from vrpopt.exact.network import Network
from vrpopt.exact.search import Assignment, Listener, Outcome, Session
from vrpopt.exact.settings import Settings
from vrpopt.problem.run import Run


def solve(run: Run, network: Network, settings: Settings) -> None:
    def open_session(layout: Layout, cuts: list[Cut]) -> Session:
        def flow_session() -> HighsSession:
            model = build_flow_model(layout, cuts, run.checkpoint, settings.formulation)
            return HighsSession(model, run)

        if not edges_suffice(layout.network):
            return flow_session()
        edge_session = HighsSession(build_edge_model(layout, cuts, run.checkpoint), run)
        return _EdgesFirst(edge_session, flow_session)

    solve_compact(run, network, "milp", open_session)


class _EdgesFirst:
    """The edge model, until a plan must be cut off: that takes arcs with a direction."""

    def __init__(self, edges: Session, open_flows: Callable[[], Session]) -> None:
        self.layout = edges.layout
        self._session, self._open_flows = edges, cache(open_flows)
        self._goal: Goal = "cost"

    def aim(self, goal: Goal) -> None:
        self._goal = goal
        self._session.aim(goal)

    def add_row(self, row: Row) -> None:
        self._session = self._open_flows()
        self._session.aim(self._goal)
        self._session.add_row(row)

    def start_from(self, start: Assignment) -> bool | None:
        return self._session.start_from(start)

    def solve(self, seconds: float, listener: Listener) -> Outcome:
        return self._session.solve(seconds, listener)
