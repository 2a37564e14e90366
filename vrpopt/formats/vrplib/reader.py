"""Turn a VRPLIB document into an instance, refusing any rule that would be lost."""

from dataclasses import replace
from typing import Any

from vrpopt.formats.source import Source
from vrpopt.formats.vrplib.document import Document
from vrpopt.formats.vrplib.fleet import read_fleet
from vrpopt.formats.vrplib.nodes import LKH_SECTION, Nodes, read_nodes
from vrpopt.formats.vrplib.weights import distance_arguments
from vrpopt.problem.entities import VehicleType
from vrpopt.problem.instance import Instance

_TOUR_TYPES = ("TSP", "ATSP", "TSPTW")
_PICKUP_TYPES = ("VRPSPD", "VRPSDP", "VRPSPDTW", "VRPMPD", "VRPMPDTW", "MVRPB")
_DELIVERY_TYPES = ("CVRP", "VRP", "ACVRP", "DCVRP", "ADCVRP", "CVRPTW", "VRPTW", "SDVRP")
_MIXED_FLEET_TYPES = ("HFVRP", "HFVRPTW", "HVRP", "HCVRP")
_TYPES = (*_DELIVERY_TYPES, *_MIXED_FLEET_TYPES, *_PICKUP_TYPES, *_TOUR_TYPES)
_NO_END_MARK = "the file does not end with EOF, so check that it is not cut short"


def parse(source: Source) -> Instance:
    document = Document(source)
    problem = _problem_type(document)
    nodes = read_nodes(document)
    if not (document.has_end_mark or document.section("DEPOT_SECTION") or problem in _TOUR_TYPES):
        raise document.last_line.error(
            "found neither DEPOT_SECTION nor EOF. Is the file cut short?"
        )
    has_goods = bool(nodes.columns & {"delivery", "pickup"})
    fleet, max_vehicles = read_fleet(document, needs_capacity=has_goods)
    if problem in _TOUR_TYPES:
        if len(fleet) > 1 or fleet[0].count not in (None, 1):
            raise document.error("TYPE", f"a {problem} with several vehicles is not supported.")
        fleet = [replace(fleet[0], count=1)]
    fleet = _with_length_limit(document, fleet, nodes)
    distances = distance_arguments(document, nodes.points, nodes.order)
    name = document.header("NAME")
    source.require_decoded([name] if name else [])
    document.refuse_unread_rules()

    if not has_goods and problem not in _TOUR_TYPES:
        raise document.error("TYPE", f"a {problem} needs a DEMAND_SECTION, but there is none.")
    if problem.endswith("TW") and not ("latest" in nodes.columns or document.section(LKH_SECTION)):
        raise document.error("TYPE", f"a {problem} needs a TIME_WINDOW_SECTION, but there is none.")
    return Instance(
        nodes.depot,
        nodes.customers,
        fleet,
        name=name.text if name else source.stem,
        split="any" if problem == "SDVRP" else "never",
        max_vehicles=max_vehicles,
        notes=[] if document.has_end_mark else [_NO_END_MARK],
        **distances,
    )


def _problem_type(document: Document) -> str:
    problem = document.word("TYPE") or "CVRP"
    if problem not in _TYPES:
        cause = f"TYPE {problem} is not supported. The types are {', '.join(_TYPES)}."
        raise document.error("TYPE", cause)
    if document.section(LKH_SECTION) and problem not in _PICKUP_TYPES:
        raise document.error(
            LKH_SECTION,
            "paired pickup and delivery is not supported. "
            "If the last two columns are amounts, say so with TYPE : VRPSPD.",
        )
    return problem


def _with_length_limit(
    document: Document, fleet: list[VehicleType], nodes: Nodes
) -> list[VehicleType]:
    """DISTANCE limits a route's length plus its service time; 0 is no limit."""
    limit = document.number("DISTANCE")
    if not limit:
        return fleet
    name = "max_distance"
    if any(customer.service_time for customer in nodes.customers):
        name = "max_duration"
        # A duration also counts waiting, so it states the same rule only if no one ever waits.
        if any(customer.time_window and customer.time_window[0] for customer in nodes.customers):
            raise document.error(
                "DISTANCE",
                "DISTANCE is not supported together with service times and time windows. "
                "Use VEHICLES_MAX_DURATION or VEHICLES_MAX_DISTANCE.",
            )

    def limited(kind: VehicleType) -> VehicleType:
        own = getattr(kind, name)
        change: dict[str, Any] = {name: limit if own is None else min(own, limit)}
        return replace(kind, **change)

    return [limited(kind) for kind in fleet]
