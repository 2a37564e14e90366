"""The circuit formulation: routes are circuits through the depot, with values along them.

Reals go onto integer grids, always rounded so that no feasible plan is lost or made dearer.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from vrpopt.exact.cpsat.floor import add_floor
from vrpopt.exact.cpsat.model import Circuit, CircuitModel, Variable
from vrpopt.exact.cuts import Cut
from vrpopt.exact.layout import Layout, Visit
from vrpopt.exact.network import MARGIN, Network, Resource
from vrpopt.exact.scaling import Grid, fine_grid, grid_for
from vrpopt.exact.settings import Formulation
from vrpopt.problem.matrices import Floats

_CELLS = 2.0**28
_SHARE_CELLS = 2.0**20
_COST_CELLS = 2.0**34
_LARGEST_SUM = 2.0**59  # CP-SAT refuses an expression that could overflow 63 bits


def build_circuit_model(
    layout: Layout, cuts: list[Cut], checkpoint: Callable[[], None], formulation: Formulation
) -> CircuitModel:
    model, network = CircuitModel(layout, checkpoint), layout.network
    add_circuits(model)
    if not layout.arcs:  # the instance has no plan, as the visits already say
        return model
    add_fleet(model)
    add_loads(model)
    clock = _time_grid(network)
    waiting = add_times(model, clock) if network.timed else {}
    for resource in network.limits:
        if resource.name == "duration":
            within_horizon = np.minimum(resource.limit, network.windows.latest.max())
            grid = clock._replace(slack=resource.slack)
            add_resource(model, resource._replace(limit=within_horizon), grid, waiting)
        else:
            values = np.append(resource.use[network.linked], resource.limit)
            grid = grid_for(values, resource.limit.max(), resource.slack, _CELLS)
            add_resource(model, resource, grid, {})
    if network.splits:
        add_vehicle_order(model)
    if formulation == "coordinates":
        add_floor(model)
    for cut in cuts:
        checkpoint()
        model.cp.add(model.holds(layout.cut_row(cut)))
    add_cost(model, clock, waiting)
    return model


def add_circuits(model: CircuitModel) -> None:
    """Routes are circuits through the depot, each within one layer, and serve every customer."""
    layout, network, cp = model.layout, model.network, model.cp
    model.x = {arc: cp.new_bool_var(f"x{arc}") for arc in model.each(layout.arcs)}
    for visit in model.each(layout.visits):
        model.visited[visit] = cp.new_bool_var(f"visited{visit}")
        cp.add(model.drives(layout.entering[visit]) == model.visited[visit])
        cp.add(model.drives(layout.leaving[visit]) == model.visited[visit])
    for node in network.customers:
        visits = [model.visited[node, k] for k in layout.layers if (node, k) in model.visited]
        if network.nodes.splittable[node]:
            cp.add_bool_or(visits)
        else:
            cp.add_exactly_one(visits)

    if network.splits:
        model.circuits = [_vehicle_circuit(model, layer) for layer in layout.layers]
        return
    circuit = Circuit(list(layout.layers), sorted({node for node, _ in layout.visits}))
    for pair, arcs in model.each(layout.between.items()):
        circuit.drives[pair] = model.x[arcs[0]] if len(arcs) == 1 else cp.new_bool_var("")
        if len(arcs) > 1:
            cp.add(model.drives(arcs) == circuit.drives[pair])
    if len(circuit.nodes) == len(network.customers):  # else a customer has no arcs, and no plan
        cp.add_multiple_circuit([(*pair, literal) for pair, literal in circuit.drives.items()])
    for (i, j), forward in model.each(circuit.drives.items()):
        if 0 < i < j and (j, i) in circuit.drives:
            # Branching on an edge settles both of its directions at once.
            cp.add(forward + circuit.drives[j, i] == cp.new_bool_var(""))
    model.circuits = [circuit]


def _vehicle_circuit(model: CircuitModel, layer: int) -> Circuit:
    """One vehicle's circuit. It loops at each node that it skips, the depot too if it is idle."""
    layout = model.layout
    circuit = Circuit([layer], [node for node, k in layout.visits if k == layer])
    for node in model.each((0, *circuit.nodes)):
        circuit.drives |= {arc[:2]: model.x[arc] for arc in layout.leaving[node, layer]}
    used = model.cp.new_bool_var(f"used({layer})")
    for node in circuit.nodes:
        model.cp.add_implication(model.visited[node, layer], used)
    loops = [(node, node, ~model.visited[node, layer]) for node in circuit.nodes]
    arcs = [(*pair, literal) for pair, literal in circuit.drives.items()]
    model.cp.add_circuit([*arcs, *loops, (0, 0, ~used)])
    return circuit


def add_fleet(model: CircuitModel) -> None:
    """No more routes leave the depot than there are vehicles, and no fewer than are needed."""
    layout, network = model.layout, model.network
    for layer, kind in enumerate(layout.kind_of):
        if math.isfinite(available := network.fleet.available[kind]):
            model.cp.add(model.drives(layout.leaving[0, layer]) <= int(available))
    most = int(min(network.most_routes, max(len(layout.departures), network.fewest_routes)))
    model.cp.add_linear_constraint(model.drives(layout.departures), network.fewest_routes, most)


def add_loads(model: CircuitModel) -> None:
    """What is still to deliver falls along a route, what was collected grows, and both fit."""
    layout, network, cp = model.layout, model.network, model.cp
    nodes = network.nodes
    grid, padding = _load_grid(network)
    model.load_factor = grid.factor
    capacity = [grid.up(network.fleet.capacity[kind]) + padding for kind in layout.kind_of]
    model.delivered = _shares(model, grid, nodes.delivery)
    model.picked_up = _shares(model, grid, nodes.pickup)

    for circuit in model.circuits:
        most = max(capacity[layer] for layer in circuit.layers)
        aboard: dict[int, list[Any]] = {node: [0, 0] for node in circuit.nodes}  # before, after
        for due, shares, grows in (
            (nodes.delivery, model.delivered, False),
            (nodes.pickup, model.picked_up, True),
        ):
            if not due.any():
                continue
            moved = {
                node: shares.get((node, circuit.layers[0]), grid.down(due[node]))
                for node in circuit.nodes
            }
            # The load at a node includes its own amount: on arrival if falling, else on leaving.
            load = {node: cp.new_int_var(0, most, "") for node in circuit.nodes}
            for (i, j), literal in model.each(circuit.drives.items()):
                if i and j:
                    fuller, emptier = (j, i) if grows else (i, j)
                    cp.add(load[fuller] >= load[emptier] + moved[fuller]).only_enforce_if(literal)
            for node in circuit.nodes:
                cp.add(load[node] >= moved[node])
                aboard[node][grows] += load[node]
                aboard[node][not grows] += load[node] - moved[node]
            for layer in circuit.layers:
                _add_room(model, layer, moved, capacity[layer])
        for node, loads in aboard.items():
            for load_aboard in loads:
                model.cap(circuit, node, load_aboard, capacity)


def _add_room(model: CircuitModel, layer: int, moved: dict[int, Any], capacity: int) -> None:
    """A layer moves no more than its routes hold. This is implied, but the LP cannot see it."""
    amounts = [
        amount * model.visited[node, layer] if isinstance(amount, int) else amount
        for node, amount in moved.items()
        if (node, layer) in model.visited
    ]
    model.cp.add(sum(amounts) <= capacity * model.drives(model.layout.leaving[0, layer]))


def _shares(model: CircuitModel, grid: Grid, due: Floats) -> dict[Visit, Variable]:
    """The vehicles that visit a split customer share its amount."""
    cp, shares = model.cp, {}
    by_node = defaultdict(list)
    for node, layer in model.layout.visits:
        if model.network.nodes.splittable[node] and due[node]:
            amount = grid.down(due[node])
            share = shares[node, layer] = cp.new_int_var(0, amount, "")
            cp.add(share <= amount * model.visited[node, layer])
            by_node[node].append(share)
    for node, parts in by_node.items():
        cp.add(sum(parts) == grid.down(due[node]))
    return shares


def add_times(model: CircuitModel, clock: Grid) -> dict[Visit, Variable]:
    """Service starts within the window, and no sooner than the vehicle can be there.

    Returns the waiting before each visit, where that has a cost or a limit.
    """
    network, cp = model.network, model.cp
    earliest = [clock.down(time) for time in network.windows.earliest]
    latest = [clock.up(time) for time in network.windows.latest]
    # Rounding both ends of a wait, and the journey, can lengthen it by up to two cells.
    forgiven = 0 if clock.exact else 2
    waiting = {}
    if network.waiting_matters:
        waiting = {v: cp.new_int_var(0, latest[v[0]], "") for v in model.layout.visits}
    for circuit in model.circuits:
        start = {node: cp.new_int_var(earliest[node], latest[node], "") for node in circuit.nodes}
        for (i, j), literal in model.each(circuit.drives.items()):
            arrival = (start[i] if i else 0) + clock.down(network.step[i, j])
            cp.add(arrival <= (start[j] if j else latest[0])).only_enforce_if(literal)
            for arc in model.layout.between[i, j] if waiting and i and j else ():
                if arc[2] in circuit.layers:
                    waited = start[j] - arrival - forgiven
                    cp.add(waiting[j, arc[2]] >= waited).only_enforce_if(model.x[arc])
    return waiting


def add_resource(
    model: CircuitModel, resource: Resource, grid: Grid, waiting: dict[Visit, Variable]
) -> None:
    """Stops, distance or duration add up along a route, and end within the vehicle's limit."""
    layout, cp = model.layout, model.cp
    limits = [grid.up(resource.limit[kind]) for kind in layout.kind_of]
    counts_exactly = resource.least > 1
    for circuit in model.circuits:
        most = max(limits[layer] for layer in circuit.layers)
        used = {node: cp.new_int_var(0, most, "") for node in circuit.nodes}
        waited = {j: sum(waiting.get((j, k), 0) for k in circuit.layers) for j in circuit.nodes}
        for (i, j), literal in model.each(circuit.drives.items()):
            reached = (used[i] if i else 0) + grid.down(resource.use[i, j])
            if j:
                rule = used[j] == reached if counts_exactly else used[j] >= reached + waited[j]
                cp.add(rule).only_enforce_if(literal)
                continue
            for arc in layout.between[i, 0]:
                if arc[2] in circuit.layers:
                    ends = cp.add_linear_constraint(reached, int(resource.least), limits[arc[2]])
                    ends.only_enforce_if(model.x[arc])


def add_vehicle_order(model: CircuitModel) -> None:
    """Equal vehicles are ordered by the lowest-numbered customer that they visit."""
    for first, second in model.layout.twins():
        so_far = []
        for node in model.network.customers:
            if (node, first) in model.visited:
                so_far.append(model.visited[node, first])
                model.cp.add_bool_or([~model.visited[node, second], *so_far])


def add_cost(model: CircuitModel, clock: Grid, waiting: dict[Visit, Variable]) -> None:
    network, kind_of = model.network, model.layout.kind_of
    waiting = waiting if network.waiting_costs else {}
    arc_costs = np.array([network.cost[kind_of[k], i, j] for i, j, k in model.x])
    rates = np.array([network.fleet.time_cost[kind_of[k]] / clock.factor for _, k in waiting])
    costs = np.concatenate([arc_costs, rates])
    horizon = clock.up(network.windows.latest.max())
    largest = arc_costs.sum() + rates.sum() * horizon
    # The rounding of a rate is paid for each cell of waiting, so rates need the finer grid.
    grid = grid_for(
        costs, network.least_cost, 0.0, max(_COST_CELLS, 2.0**24 * horizon * bool(waiting))
    )
    if grid.factor * largest > _LARGEST_SUM:
        grid = fine_grid(largest, 0.0, _LARGEST_SUM)
    model.cost_factor = grid.factor
    variables = [*model.x.values(), *waiting.values()]
    model.cp.minimize(cp_model.LinearExpr.weighted_sum(variables, [grid.down(c) for c in costs]))


def _load_grid(network: Network) -> tuple[Grid, int]:
    """The grid of loads, and the cells of extra capacity that make it lose no plan."""
    nodes, capacity = network.nodes, network.fleet.capacity[network.kinds]
    largest = capacity.max()
    values = np.concatenate([nodes.delivery, nodes.pickup, capacity])
    grid = grid_for(values, largest, MARGIN * largest, _CELLS)
    both_ways = nodes.delivery.any() and nodes.pickup.any()
    if not network.splits or (grid.exact and not both_ways):
        # Sharing out one commodity is a flow problem, which has a solution in whole numbers.
        return grid, 0
    return fine_grid(largest, MARGIN * largest, _SHARE_CELLS), int(nodes.splittable.sum())


def _time_grid(network: Network) -> Grid:
    nodes, windows = network.nodes, network.windows
    horizon = windows.latest.max()
    values = [network.step[network.linked], nodes.opens]
    values.append(nodes.closes[nodes.closes - nodes.opens[0] <= horizon + windows.slack])
    values.append(network.fleet.max_duration[network.fleet.max_duration <= horizon + windows.slack])
    return grid_for(np.concatenate(values), horizon, windows.slack, _CELLS)
