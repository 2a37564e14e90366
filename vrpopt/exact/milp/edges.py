"""The edge formulation, for one vehicle type on routes that may be driven either way round.

It has half the integer variables of the flow formulation, and no mirrored copy of each plan.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
import pyomo.environ as pyo

from vrpopt.exact.cuts import Cut
from vrpopt.exact.layout import Arc, Layout, Row
from vrpopt.exact.milp.model import ArcModel
from vrpopt.exact.network import Network
from vrpopt.exact.search import Assignment


def edges_suffice(network: Network) -> bool:
    plain = not network.splits and not network.resources and len(network.kinds) == 1
    mirrored = bool((network.usable == network.usable.transpose(0, 2, 1)).all())
    return plain and network.stowage is None and network.reversible and mirrored


class EdgeModel(ArcModel):
    """`x` has each edge once, under its rising arc. A depot edge is 2 on a one-stop route."""

    def values_of(self, plan: Assignment) -> Iterator[tuple[Any, float]]:
        used = Counter(map(_edge, plan.arcs))
        return ((x, float(used[edge])) for edge, x in self.x.items())

    def assignment(self, value: Callable[[Any], float]) -> Assignment:
        graph = nx.MultiGraph()
        for (i, j, _), x in self.x.items():
            graph.add_edges_from([(i, j)] * round(value(x)))
        reached = graph.subgraph(nx.node_connected_component(graph, 0))
        return Assignment([(i, j, 0) for i, j in nx.eulerian_circuit(reached, 0)], {}, {}, {})

    def terms(self, row: Row) -> tuple[list[tuple[Any, float]], float]:
        """A row that holds for a plan and for its mirror image holds for their average."""
        weights, least = row
        both_ways: dict[Arc, float] = defaultdict(float)
        for arc, weight in weights.items():
            both_ways[_edge(arc)] += weight / 2
        return [(self.x[edge], weight) for edge, weight in both_ways.items()], least


def build_edge_model(layout: Layout, cuts: list[Cut], checkpoint: Callable[[], None]) -> EdgeModel:
    model, network = EdgeModel(layout, checkpoint), layout.network
    edges = [arc for arc in layout.arcs if arc[0] < arc[1]]
    model.x = model.variables(
        "x", edges, domain=pyo.Integers, bounds=lambda _, i, j, layer: (0, 1 if i else 2)
    )
    add_degrees(model)
    add_two_commodity_flow(model)
    model.require("cuts", (model.holds(layout.cut_row(cut)) for cut in cuts))
    cost = network.cost[layout.kind_of[0]]
    mean = ((cost + cost.T) / 2).tolist()
    model.pyomo.cost = pyo.Objective(
        expr=pyo.quicksum(mean[i][j] * model.x[i, j, 0] for i, j, _ in edges)
    )
    return model


def add_degrees(model: EdgeModel) -> None:
    """Two edge ends meet at each customer, and two for each route at the depot."""
    layout, network = model.layout, model.network
    most = min(network.most_routes, network.fleet.available[layout.kind_of[0]], network.size - 1)
    routes = model.variables("routes", [0], domain=pyo.Integers, bounds=(0, int(most)))[0]

    def degree(node: int) -> Any:
        return model.drives(map(_edge, layout.leaving[node, 0]))

    model.require("visited", (degree(node) == 2 for node in network.customers))
    model.require("fleet", [degree(0) == 2 * routes, routes >= network.fewest_routes])


def add_two_commodity_flow(model: EdgeModel) -> None:
    """An edge carries the load one way and the free room the other (Baldacci and others)."""
    layout, network = model.layout, model.network
    demand = ((network.nodes.delivery + network.nodes.pickup) / model.load_unit).tolist()
    capacity = float(network.fleet.capacity[layout.kind_of[0]]) / model.load_unit
    flow = model.variables("flow", layout.arcs)

    def absorbs(node: int) -> Any:
        arriving = pyo.quicksum(flow[arc] for arc in layout.entering[node, 0])
        return arriving - pyo.quicksum(flow[a] for a in layout.leaving[node, 0]) == 2 * demand[node]

    shared = (flow[i, j, 0] + flow[j, i, 0] == capacity * x for (i, j, _), x in model.x.items())
    model.require("capacity", shared)
    model.require("load_flow", map(absorbs, network.customers))
    model.require(
        "load_aboard", (f >= demand[a[1]] * model.x[_edge(a)] for a, f in flow.items() if a[1])
    )


def _edge(arc: Arc) -> Arc:
    tail, head, layer = arc
    return min(tail, head), max(tail, head), layer
