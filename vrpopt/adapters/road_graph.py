"""An instance whose distances and durations follow the best paths through a networkx graph."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any, Literal, TypeVar, get_args

import numpy as np

from vrpopt.adapters.exchange import require_type
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, constructor_arguments
from vrpopt.problem.limits import require_customer_count
from vrpopt.problem.matrices import Floats
from vrpopt.problem.validation import (
    Id,
    as_entity,
    as_list,
    as_number,
    label,
    require_choice,
    require_known_keys,
)
from vrpopt.problem.wording import customers_named

Paths = Literal["shortest", "quickest"]
EdgeValue = str | Callable[[Mapping[str, Any]], float]
_Place = TypeVar("_Place", Depot, Customer)


def from_networkx(
    graph: Any,
    depot: Depot | Mapping[str, Any] | Hashable,
    customers: Iterable[Customer | Mapping[str, Any] | Hashable],
    vehicle_types: Iterable[VehicleType | Mapping[str, Any]],
    *,
    distance: EdgeValue = "length",
    duration: EdgeValue | None = None,
    paths: Paths = "shortest",
    nodes: Mapping[Id, Hashable] | None = None,
    **options: Any,
) -> Instance:
    """An instance on a road graph, which may be directed and may have parallel edges.

    Args:
        depot, customers: as for `Instance`, or bare nodes. Each lies at the node with its id,
            and takes that node's "x" and "y" unless it has coordinates.
        distance, duration: the name of an edge attribute, or a function of an edge's attributes.
            Without `duration`, durations are the distances, or follow from a `speed`.
        paths: which path joins two places. Its distance and its duration are both used.
        nodes: the node for each id that is not itself one.
        options: further keywords of `Instance`.

    >>> import networkx as nx
    >>> ring = nx.DiGraph()
    >>> ring.add_weighted_edges_from([("D", "A", 2), ("A", "B", 3), ("B", "D", 4)], "length")
    >>> from_networkx(ring, "D", ["B"], [{"capacity": 1}]).distances.tolist()
    [[0.0, 5.0], [4.0, 0.0]]
    """
    import networkx as nx

    require_type(graph, nx.Graph, "a networkx graph")
    require_choice(paths, "paths", get_args(Paths))
    if paths == "quickest" and duration is None:
        raise InputError('the quickest paths need durations, such as duration="travel_time".')
    if matrices := {"distances", "durations"} & options.keys():
        raise InputError(f"the graph gives the {min(matrices)}, so they cannot be an option.")
    if duration is not None and options.get("speed") is not None:
        raise InputError("give a speed or the edges' duration, not both.")

    first = _entity(Depot, depot, "the depot")
    others = [_entity(Customer, entry, "a customer") for entry in as_list(customers, "customers")]
    require_customer_count(len(others))
    sites = _sites(graph, [first.id, *(customer.id for customer in others)], nodes or {})
    spots = [graph.nodes[site] for site in sites]
    # Whatever else is wrong with the instance shows now, before the long search for paths.
    draft = Instance(
        _located(first, spots[0]),
        [_located(customer, spot) for customer, spot in zip(others, spots[1:], strict=True)],
        vehicle_types,
        distances=np.zeros((len(sites),) * 2),
    )
    require_known_keys(options, "from_networkx()", constructor_arguments(draft))

    roads = _best_edges(graph, distance, duration, paths)
    _require_round_trips(draft, roads, sites)
    least, along = _path_sums(roads, sites)
    distances, durations = (least, along) if paths == "shortest" else (along, least)
    return draft.replace(
        distances=distances, durations=None if duration is None else durations, **options
    )


def _entity(kind: type[_Place], given: object, what: str) -> _Place:
    if isinstance(given, Depot | Customer | Mapping):
        return as_entity(kind, given, what)
    return kind(int(given) if isinstance(given, Integral) else str(given))


def _sites(graph: Any, ids: list[Id], nodes: Mapping[Id, Hashable]) -> list[Hashable]:
    """Each place's node. As with ids, 7 and "7" are the same, if the graph has only one."""
    require_type(nodes, Mapping, "a dict from ids to nodes in nodes=")
    moved = {str(identifier): node for identifier, node in nodes.items()}
    require_known_keys(moved, "nodes", [str(identifier) for identifier in ids])
    by_text, sites = {str(node): node for node in graph}, []
    for identifier in ids:
        node = moved.get(str(identifier), identifier)
        if node not in graph and str(node) not in by_text:
            raise InputError(
                f"the graph has no node {label(node)} for the place {label(identifier)}. "
                "Give each place a node's id, or its node in nodes=."
            )
        sites.append(node if node in graph else by_text[str(node)])
    return sites


def _located(place: _Place, attributes: Mapping[str, Any]) -> _Place:
    if place.x is not None or not {"x", "y"} <= attributes.keys():
        return place
    return replace(place, x=attributes["x"], y=attributes["y"])


def _best_edges(graph: Any, distance: EdgeValue, duration: EdgeValue | None, paths: Paths) -> Any:
    """A simple directed graph. A path has the least `weight`, and then the least `other`."""
    import networkx as nx

    best: dict[tuple[Hashable, Hashable], tuple[float, float]] = {}
    for tail, head, attributes in graph.edges(data=True):
        edge = f"the edge from {label(tail)} to {label(head)}"
        far = _edge_value(attributes, distance, edge, "distance")
        long = 0.0 if duration is None else _edge_value(attributes, duration, edge, "duration")
        values = (far, long) if paths == "shortest" else (long, far)
        for arc in [(tail, head)] if graph.is_directed() else [(tail, head), (head, tail)]:
            best[arc] = min(best.get(arc, values), values)
    roads = nx.DiGraph()
    roads.add_nodes_from(graph)
    roads.add_edges_from((*arc, {"weight": v[0], "other": v[1]}) for arc, v in best.items())
    return roads


def _edge_value(attributes: Mapping[str, Any], source: EdgeValue, edge: str, what: str) -> float:
    try:
        value = source(attributes) if callable(source) else attributes[source]
    except KeyError as missing:
        present = ", ".join(map(label, attributes)) or "no attributes"
        raise InputError(
            f"{edge} has no {label(missing.args[0])} for its {what}: it has {present}. "
            f"Give every edge one, or name another in {what}=."
        ) from None
    return as_number(value, f"the {what} of {edge}")


def _require_round_trips(draft: Instance, roads: Any, sites: list[Hashable]) -> None:
    import networkx as nx

    for relatives, way in ((nx.descendants, "from the depot to"), (nx.ancestors, "back from")):
        joined = relatives(roads, sites[0]) | {sites[0]}
        if cut_off := [node for node, site in enumerate(sites) if site not in joined]:
            raise InputError(
                f"no road leads {way} {customers_named(draft, cut_off)}. Use nodes in the depot's "
                "strongly connected part of the graph."
            )


def _path_sums(roads: Any, sites: list[Hashable]) -> tuple[Floats, Floats]:
    """For all pairs of sites, the least weight, and the other value along the same path."""
    import networkx as nx

    into = {
        head: {t: edge["other"] for t, edge in tails.items()} for head, tails in roads.pred.items()
    }
    rows = {}
    for source in dict.fromkeys(sites):
        before, least = nx.dijkstra_predecessor_and_distance(roads, source)
        along = {source: 0.0}
        for node in list(least)[1:]:  # nearest first, so a predecessor has come before
            along[node] = min(along[p] + into[node][p] for p in before[node] if p in along)
        rows[source] = np.array([[sums[site] for site in sites] for sums in (least, along)])
    return np.array([rows[site][0] for site in sites]), np.array([rows[site][1] for site in sites])
