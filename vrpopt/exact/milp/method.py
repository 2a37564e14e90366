"""The `milp` method."""

from collections.abc import Callable
from functools import cache

from vrpopt.exact.compact import solve_compact
from vrpopt.exact.cuts import Cut
from vrpopt.exact.goals import Goal
from vrpopt.exact.layout import Layout, Row
from vrpopt.exact.milp.edges import build_edge_model, edges_suffice
from vrpopt.exact.milp.flows import build_flow_model
from vrpopt.exact.milp.highs_engine import HighsEngine
from vrpopt.exact.network import Network
from vrpopt.exact.search import Assignment, Engine, Listener, Outcome
from vrpopt.exact.settings import Settings
from vrpopt.problem.run import Run


def solve(run: Run, network: Network, settings: Settings) -> None:
    def open_engine(layout: Layout, cuts: list[Cut]) -> Engine:
        def flow_engine() -> HighsEngine:
            model = build_flow_model(layout, cuts, run.checkpoint, settings.formulation)
            return HighsEngine(model, run)

        if not edges_suffice(layout.network):
            return flow_engine()
        edge_engine = HighsEngine(build_edge_model(layout, cuts, run.checkpoint), run)
        return _EdgesFirst(edge_engine, flow_engine)

    solve_compact(run, network, "milp", open_engine)


class _EdgesFirst:
    """The edge model, until a plan must be cut off: that takes arcs with a direction."""

    def __init__(self, edges: Engine, open_flows: Callable[[], Engine]) -> None:
        self.layout = edges.layout
        self._engine, self._open_flows = edges, cache(open_flows)
        self._goal: Goal = "cost"

    def aim(self, goal: Goal) -> None:
        self._goal = goal
        self._engine.aim(goal)

    def add_row(self, row: Row) -> None:
        self._engine = self._open_flows()
        self._engine.aim(self._goal)
        self._engine.add_row(row)

    def start_from(self, start: Assignment) -> bool | None:
        return self._engine.start_from(start)

    def solve(self, seconds: float, listener: Listener) -> Outcome:
        return self._engine.solve(seconds, listener)
