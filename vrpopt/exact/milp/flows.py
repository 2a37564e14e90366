"""The flow formulation: loads, times and limits travel along the arcs, with no big M."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import pyomo.environ as pyo

from vrpopt.exact.cuts import Cut
from vrpopt.exact.layout import Arc, Layout, Visit
from vrpopt.exact.milp.floor import add_floor
from vrpopt.exact.milp.model import ArcModel, total
from vrpopt.exact.network import Resource
from vrpopt.exact.scaling import unit_for
from vrpopt.exact.settings import Formulation
from vrpopt.problem.matrices import Floats


def build_flow_model(
    layout: Layout, cuts: list[Cut], checkpoint: Callable[[], None], formulation: Formulation
) -> ArcModel:
    model, network = ArcModel(layout, checkpoint), layout.network
    model.x = model.variables("x", layout.arcs, domain=pyo.Binary)
    add_visits(model)
    if not layout.arcs:  # the instance has no plan, as the visits already say
        add_cost(model, {})
        return model
    add_fleet(model)
    add_load_flows(model)
    waiting = add_time_flow(model) if network.timed else {}
    for resource in network.resources:
        add_resource_flow(model, resource, waiting if resource.name == "duration" else {})
    if network.splits:
        add_vehicle_order(model)
    if formulation == "coordinates":
        add_floor(model)
    model.require("cuts", (model.holds(layout.cut_row(cut)) for cut in cuts))
    add_cost(model, waiting)
    return model


def add_visits(model: ArcModel) -> None:
    """A customer is visited once, or by several vehicles if split; what enters also leaves."""
    layout, splittable = model.layout, model.network.nodes.splittable

    def visited(node: int) -> Any:
        entries = model.drives(a for layer in layout.layers for a in layout.entering[node, layer])
        return entries >= 1 if splittable[node] else entries == 1

    model.require("visited", map(visited, model.network.customers))
    model.require(
        "continuity",
        (
            model.drives(layout.entering[v]) == model.drives(layout.leaving[v])
            for v in layout.visits
        ),
    )
    shared = (visit for visit in layout.visits if splittable[visit[0]])
    model.require("once_a_route", (model.drives(layout.entering[visit]) <= 1 for visit in shared))


def add_fleet(model: ArcModel) -> None:
    """Each layer sends out no more routes than it has vehicles."""
    layout, network = model.layout, model.network

    def vehicles(_: object, layer: int) -> tuple[int, int]:
        most = min(network.fleet.available[layout.kind_of[layer]], network.size - 1)
        return 0, 1 if network.splits else int(most)

    routes = model.variables("routes", layout.layers, domain=pyo.Integers, bounds=vehicles)
    model.require(
        "departures", (model.drives(layout.leaving[0, k]) == routes[k] for k in layout.layers)
    )
    used = pyo.quicksum(routes.values())
    limited = math.isfinite(network.most_routes)
    model.require(
        "fleet", [used >= network.fewest_routes, used <= network.most_routes if limited else True]
    )


def add_load_flows(model: ArcModel) -> None:
    """Deliveries leave the vehicle and pickups join it; together they fit (Gavish and Graves)."""
    layout, network, x = model.layout, model.network, model.x
    delivery = (network.whole_delivery / model.load_unit).tolist()
    pickup = (network.whole_pickup / model.load_unit).tolist()
    capacity = (network.fleet.capacity[layout.kind_of] / model.load_unit).tolist()
    flows = []
    if network.nodes.delivery.any():
        to_deliver = model.variables("to_deliver", (arc for arc in layout.arcs if arc[1]))
        left = _amounts(model, "delivered", network.nodes.delivery)
        model.require("delivery_flow", (-_gain(layout, to_deliver, v) == left[v] for v in left))
        model.require(
            "delivery_aboard",
            (f >= delivery[a[1]] * x[a] for a, f in to_deliver.items() if delivery[a[1]]),
        )
        flows.append(to_deliver)
    if network.nodes.pickup.any():
        collected = model.variables("collected", (arc for arc in layout.arcs if arc[0]))
        taken = _amounts(model, "picked_up", network.nodes.pickup)
        model.require("pickup_flow", (_gain(layout, collected, v) == taken[v] for v in taken))
        model.require(
            "pickup_aboard",
            (f >= pickup[a[0]] * x[a] for a, f in collected.items() if pickup[a[0]]),
        )
        flows.append(collected)

    def fits(arc: Arc) -> Any:
        i, j, layer = arc
        aboard = [flow[arc] for flow in flows if arc in flow]
        # The vehicle was fuller before the tail, or will be after the head, by this much.
        freed = max(
            0.0,
            0.0 if network.nodes.splittable[i] else delivery[i] - pickup[i],
            0.0 if network.nodes.splittable[j] else pickup[j] - delivery[j],
        )
        return sum(aboard) <= max(0.0, capacity[layer] - freed) * x[arc] if aboard else True

    model.require("capacity", map(fits, layout.arcs))


def add_time_flow(model: ArcModel) -> dict[Visit, Any]:
    """An arc carries the time at which service starts at its tail (Maffioli and Sciomachen).

    Returns the waiting before each visit.
    """
    layout, windows, x = model.layout, model.network.windows, model.x
    unit = unit_for(windows.latest.max(), 1, 10_000)
    step = (model.network.step / unit).tolist()
    earliest = (windows.earliest / unit).tolist()
    latest = ((windows.latest + windows.slack) / unit).tolist()
    start = model.variables("start", layout.arcs)
    wait = model.variables("wait", layout.visits)

    def within_windows() -> Iterator[Any]:
        for arc in layout.arcs:
            i, j, _ = arc
            yield start[arc] <= max(earliest[i], min(latest[i], latest[j] - step[i][j])) * x[arc]
            yield start[arc] >= earliest[i] * x[arc] if earliest[i] else True

    def passes(visit: Visit) -> Any:
        travel = pyo.quicksum(step[a[0]][a[1]] * x[a] for a in layout.entering[visit])
        return _gain(layout, start, visit) == travel + wait[visit]

    model.require("windows", within_windows())
    model.require("time_flow", map(passes, layout.visits))
    return {visit: unit * waited for visit, waited in wait.items()}


def add_resource_flow(model: ArcModel, resource: Resource, waiting: dict[Visit, Any]) -> None:
    """An arc carries the stops, distance or duration used up on reaching its head."""
    layout, x = model.layout, model.x
    unit = unit_for(resource.limit.max(), 1, 10_000)
    use, before, after = (a / unit for a in (resource.use, resource.before, resource.after))
    limit = (resource.limit[layout.kind_of] + resource.slack) / unit
    used = model.variables(f"{resource.name}_used", layout.arcs)

    def within_limit() -> Iterator[Any]:
        for arc in layout.arcs:
            i, j, layer = arc
            least = float(max(before[i] + use[i, j], 0 if j else resource.least / unit))
            if i == 0:
                yield used[arc] == least * x[arc]
            else:
                yield used[arc] >= least * x[arc]
                yield used[arc] <= float(limit[layer] - after[j]) * x[arc]

    def adds_up(visit: Visit) -> Any:
        onward = pyo.quicksum(float(use[a[:2]]) * x[a] for a in layout.leaving[visit])
        return _gain(layout, used, visit) == onward + waiting.get(visit, 0) / unit

    model.require(f"{resource.name}_limit", within_limit())
    model.require(f"{resource.name}_flow", map(adds_up, layout.visits))


def add_vehicle_order(model: ArcModel) -> None:
    """Equal vehicles are ordered by the lowest-numbered customer that they visit."""
    layout = model.layout

    def rules() -> Iterator[Any]:
        for first, second in layout.twins():
            so_far: list[Arc] = []
            for node in model.network.customers:
                so_far += layout.entering[node, first]
                yield model.drives(layout.entering[node, second]) <= model.drives(so_far)

    model.require("vehicle_order", rules())


def add_cost(model: ArcModel, waiting: dict[Visit, Any]) -> None:
    network, kind_of = model.network, model.layout.kind_of
    rates = network.fleet.time_cost[kind_of].tolist()
    cost = pyo.quicksum(
        float(network.cost[kind_of[k], i, j]) * x for (i, j, k), x in model.x.items()
    )
    if network.waiting_costs:
        cost += pyo.quicksum(rates[layer] * waited for (_, layer), waited in waiting.items())
    model.pyomo.cost = pyo.Objective(expr=cost + 0 * model.pyomo.never)


def _amounts(model: ArcModel, name: str, due: Floats) -> dict[Visit, Any]:
    """What each visit moves: all that is due, or a share of it where the customer is split."""
    layout, network = model.layout, model.network
    amount = (due / model.load_unit).tolist()
    capacity = (network.fleet.capacity[layout.kind_of] / model.load_unit).tolist()
    split = [node for node in network.customers if network.nodes.splittable[node]]
    share = model.variables(name, (v for v in layout.visits if network.nodes.splittable[v[0]]))

    def shared_out(node: int) -> Any:
        return sum(share.get((node, layer), 0) for layer in layout.layers) == amount[node]

    def needs_visit(visit: Visit) -> Any:
        most = min(amount[visit[0]], capacity[visit[1]])
        return share[visit] <= most * model.drives(layout.entering[visit])

    model.require(f"{name}_in_full", map(shared_out, split))
    model.require(f"{name}_on_visit", map(needs_visit, share))
    whole = (visit for visit in layout.visits if visit not in share)
    return share | {v: amount[v[0]] * model.drives(layout.entering[v]) for v in whole}


def _gain(layout: Layout, flow: dict[Arc, Any], visit: Visit) -> Any:
    return total(flow, layout.leaving[visit]) - total(flow, layout.entering[visit])
