"""Build the search state for an instance."""

import math

import numpy as np

from vrpopt.heuristics import state as layout
from vrpopt.heuristics.state import FIRST_MEMBER, NONE, Rules, State, Weights
from vrpopt.problem.arrays import Fleet, Nodes, fleet_arrays, node_arrays
from vrpopt.problem.blocks import row_blocks
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.problem.tolerance import ROUNDOFF
from vrpopt.records import Table, record, table

NEIGHBOURS = 20
_VICINITY = 60
# The legs to so many closest sites count as short.
_NEAR = 5
# Half the checker's tolerance, which leaves the other half for adding in another order.
_LENIENCE = 1 + ROUNDOFF / 2
# How many more routes than its amount needs may share a customer.
_SPARE_VISITS = 5
_GRAIN = 1e-3
_HARVEST_STOPS = 1 << 15


def build_state(
    instance: Instance, seed: int, *, start_visits: Ints | None = None, members: int = 0
) -> State:
    """An empty plan, with room for the visits that a start makes to each site."""
    nodes, fleet = node_arrays(instance), fleet_arrays(instance)
    rules = _rules(instance, nodes, fleet)
    owned = _visits_owned(instance, nodes, fleet)
    if start_visits is not None:
        owned = np.maximum(owned, start_visits)
    stops, customers = int(owned.sum()), len(instance.customers)
    routes = stops if instance.fleet_size is None else min(stops, instance.fleet_size)
    visits = stops + 2 * routes
    starts = stops + 2 * np.arange(routes)
    sites = np.append(np.repeat(np.arange(len(owned)), owned), np.zeros(2 * routes))
    penalty, grain = _first_weights(instance, nodes, fleet)
    vicinity = _vicinity(instance, nodes, rules)
    random = np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64)
    return State(
        rules=rules,
        distances=instance.distances,
        distances_into=_transposed(instance.distances),
        durations=instance.durations,
        neighbours=vicinity[:, :NEIGHBOURS].copy(),
        vicinity=vicinity,
        sites=_sites(nodes, owned),
        kinds=_kinds(fleet, routes),
        visits=table(layout.Visit, visits, site=sites, route=NONE),
        routes=table(layout.Route, routes, start=starts, end=starts + 1, kind=NONE),
        heads=table(layout.StoredSegment, visits),
        tails=table(layout.StoredSegment, visits),
        control=record(layout.Control, random=random, route_limit=routes, episode_cost=math.inf),
        penalty=record(Weights, **penalty),
        first_penalty=record(Weights, **penalty),
        grain=record(Weights, **grain),
        choice=record(layout.Choice),
        tabu_until=np.zeros((customers + 1, customers + 1), np.int32),
        plans=table(layout.Stop, (FIRST_MEMBER + members, stops)),
        scores=table(layout.Score, FIRST_MEMBER + members),
        harvest=table(layout.Stop, _HARVEST_STOPS + stops),
        harvest_costs=np.zeros(_HARVEST_STOPS + stops),
        seen=table(layout.Seen, 1 << min(18, customers + 6)),
        scan_order=np.arange(stops, dtype=np.int64),
        pending=np.zeros(customers, np.int64),
        urgency=np.zeros(customers + 1),
        gaps=table(layout.Gap, (stops, 3)),
        offers=table(layout.Offer, routes + len(fleet.capacity)),
        undo=table(layout.Stop, int(owned.max())),
    )


def fewest_vehicles(instance: Instance) -> int:
    """A simple lower bound on the number of routes."""
    if instance.exact_fleet:
        return instance.fleet_size or 1
    nodes, fleet = node_arrays(instance), fleet_arrays(instance)
    usable = fleet.available > 0
    by_load = max(nodes.delivery.sum(), nodes.pickup.sum()) / fleet.capacity[usable].max()
    by_stops = len(instance.customers) / fleet.max_stops[usable].max()
    return max(1, math.ceil(max(by_load, by_stops) - 1e-9))


def _rules(instance: Instance, nodes: Nodes, fleet: Fleet) -> Rules:
    usable = fleet.available > 0
    windows = bool(np.isfinite(nodes.closes).any() or nodes.opens[1:].any())
    timed = windows or bool(np.isfinite(fleet.max_duration).any() or fleet.time_cost.any())
    bounded = np.isfinite(fleet.max_distance).any() or np.isfinite(fleet.max_stops).any()
    pace = _least_pace(instance) / _LENIENCE if timed else 0.0
    rates = (fleet.distance_cost + pace * fleet.time_cost)[usable]
    near = min(_NEAR, len(instance.customers))
    nearest = np.empty((len(instance.ids), near + 1))
    for rows in row_blocks(len(nearest)):
        nearest[rows] = np.partition(instance.distances[rows], near, axis=1)[:, : near + 1]
    return Rules(
        ordered=timed or bool(nodes.pickup.any()),
        limited=timed or bool(bounded) or instance.min_stops > 1,
        windows=windows,
        splitting=bool(nodes.splittable.any()),
        scarce_kinds=bool(usable.sum() > 1 and np.isfinite(fleet.available[usable]).any()),
        vehicles_first=instance.objective == "vehicles-first",
        exact_fleet=instance.exact_fleet,
        min_stops=instance.min_stops,
        least_fixed_cost=float(fleet.fixed_cost[usable].min()),
        least_rate=float(rates.min()),
        least_pace=pace,
        most_capacity=float(fleet.capacity[usable].max()) * _LENIENCE,
        short_leg=typical(rates) * typical(nearest),
    )


def _least_pace(instance: Instance) -> float:
    """The least time for a unit of distance."""
    if instance.durations is instance.distances:
        return float(instance.distances.max() > 0)
    least = math.inf
    for rows in row_blocks(len(instance.ids)):
        apart = instance.distances[rows] > 0
        paces = instance.durations[rows][apart] / instance.distances[rows][apart]
        least = min(least, float(paces.min(initial=math.inf)))
    return least if least < math.inf else 0.0


def _visits_owned(instance: Instance, nodes: Nodes, fleet: Fleet) -> Ints:
    capacities = fleet.capacity[fleet.available > 0]
    # A tiny vehicle type must not multiply the memory by its ratio to the largest.
    load = max(capacities.min(), capacities.max() / 20)
    most = np.ceil(np.maximum(nodes.delivery, nodes.pickup) / load) + _SPARE_VISITS
    if instance.fleet_size is not None:
        if instance.exact_fleet:
            needed = instance.fleet_size * instance.min_stops
            most += math.ceil(needed / max(1, nodes.splittable.sum()))
        most = np.minimum(most, instance.fleet_size)
    owned = np.where(nodes.splittable, most, 1).astype(np.int64)
    owned[0] = 0
    return owned


def _sites(nodes: Nodes, owned: Ints) -> Table[layout.Site]:
    columns = nodes._asdict() | {"closes": nodes.closes * _LENIENCE}
    ends = owned.cumsum()
    return table(layout.Site, len(owned), first_visit=ends - owned, end_visit=ends, **columns)


def _kinds(fleet: Fleet, routes: int) -> Table[layout.Kind]:
    columns = fleet._asdict()
    free = np.minimum(columns.pop("available"), routes + 1)
    for limit in ("capacity", "max_distance", "max_duration"):
        columns[limit] = columns[limit] * _LENIENCE
    return table(layout.Kind, len(free), free=free, nominal_capacity=fleet.capacity, **columns)


def _transposed(matrix: Floats) -> Floats:
    if np.array_equal(matrix, matrix.T):
        return matrix
    transposed = np.ascontiguousarray(matrix.T)
    # A writable array is another type to Numba, which would compile again.
    transposed.flags.writeable = False
    return transposed


def typical(values: Floats) -> float:
    """The median of the positive values: huge entries that forbid an arc do not move it."""
    sample = values.ravel()[:: 1 + values.size // 50_000]
    positive = sample[sample > 0]
    return float(np.median(positive)) if positive.size else 1.0


def _first_weights(
    instance: Instance, nodes: Nodes, fleet: Fleet
) -> tuple[dict[str, float], dict[str, float]]:
    """Penalties that price a typical violation like a typical leg, and the grains."""
    amounts = np.maximum(nodes.delivery, nodes.pickup).clip(max=fleet.capacity.max())
    distance, time = typical(instance.distances), typical(instance.durations)
    legs = fleet.distance_cost * distance + fleet.time_cost * time + fleet.fixed_cost / 2
    leg = typical(legs[fleet.available > 0])
    units = {"load": typical(amounts), "time": time / 4, "distance": distance / 4, "stops": 1.0}
    return (
        {name: leg / unit for name, unit in units.items()},
        {name: _GRAIN * unit for name, unit in units.items()},
    )


def _vicinity(instance: Instance, nodes: Nodes, rules: Rules) -> Ints:
    """Each customer's closest others, in distance and in time (Vidal and others, 2013)."""
    speed = typical(instance.distances) / typical(instance.durations)
    sites, count = np.arange(len(instance.ids)), min(_VICINITY, len(instance.customers))

    def remoteness(tails: slice, heads: slice) -> Floats:
        if not rules.windows:
            return instance.distances[tails, heads]
        passage = instance.durations[tails, heads] + nodes.service[tails, None]
        waiting = (nodes.opens[heads] - passage - nodes.closes[tails, None]).clip(0)
        lateness = (nodes.opens[tails, None] + passage - nodes.closes[heads]).clip(0)
        return np.asarray(instance.distances[tails, heads] + speed * (0.2 * waiting + lateness))

    vicinity, everyone = np.empty((len(sites), count), np.int64), slice(None)
    for rows in row_blocks(len(sites)):
        either_way = np.minimum(remoteness(rows, everyone), remoteness(everyone, rows).T, order="C")
        # A customer that may be split is its own closest neighbour, so that its visits can merge.
        np.fill_diagonal(either_way[:, rows], np.where(nodes.splittable[rows], -1, np.inf))
        closest = np.argpartition(either_way[:, 1:], count - 1, axis=1)[:, :count] + 1
        ranks = np.take_along_axis(either_way, closest, axis=1).argsort(axis=1, kind="stable")
        vicinity[rows] = np.take_along_axis(closest, ranks, axis=1)
    return vicinity
