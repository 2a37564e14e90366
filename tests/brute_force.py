"""The optimum of a tiny instance by trying every plan. It uses none of vrpopt's logic."""

import math
from collections import Counter
from functools import cache
from itertools import chain, combinations, pairwise, permutations, product
from typing import NamedTuple

from ortools.linear_solver import pywraplp

from tests.brute_packing import loadable
from tests.tiny import tiny_instance, tiny_loaded_instance

SLACK = 1e-9


class Optimum(NamedTuple):
    vehicles: int
    cost: float


class Trip(NamedTuple):
    cost: float
    kind: int
    order: tuple


def brute_force(instance):
    """The optimum, or None if there is no feasible plan."""
    shareable = shareable_nodes(instance)
    trips = sorted(feasible_trips(instance, shareable))
    plans = shared_plans(instance, trips, shareable) if shareable else partitions(instance, trips)
    return min(plans, key=lambda plan: rank(instance, plan), default=None)


def rank(instance, plan):
    return plan if instance.objective == "vehicles-first" else (0, plan.cost)


def shareable_nodes(instance):
    largest = max((k.capacity for k in instance.vehicle_types if k.count != 0), default=0)
    threshold = {"never": math.inf, "oversize": largest, "any": 0}[instance.split]
    numbered = enumerate(instance.customers, start=1)
    return {node for node, c in numbered if max(c.delivery, c.pickup) > threshold}


def shortest_duration(instance, order):
    """Try each departure that makes some stop start just as its window opens or closes."""
    places = [instance.depot, *instance.customers]
    windows = [place.time_window or (0, math.inf) for place in places]
    legs = [
        (j, instance.durations[i, j] + (places[i].service_time if i else 0))
        for i, j in pairwise((0, *order, 0))
    ]
    departures, offset = {windows[0][0]}, 0
    for node, time in legs:
        offset += time
        departures |= {end - offset for end in windows[node] if end < math.inf}
    durations = []
    for departure in (d for d in departures if d >= windows[0][0]):
        clock = departure
        for node, time in legs:
            clock = max(clock + time, windows[node][0])
            if clock > windows[node][1] + SLACK:
                break
        else:
            durations.append(clock - departure)
    return min(durations, default=None)


def feasible_trips(instance, shareable):
    nodes = range(1, len(instance.customers) + 1)
    lengths = range(instance.min_stops, len(nodes) + 1)
    for order in chain.from_iterable(permutations(nodes, length) for length in lengths):
        whole = [instance.customers[node - 1] for node in order if node not in shareable]
        peak = max(
            sum(c.pickup for c in whole[:done]) + sum(c.delivery for c in whole[done:])
            for done in range(len(whole) + 1)
        )
        if peak > max(kind.capacity for kind in instance.vehicle_types) + SLACK:
            continue
        duration = shortest_duration(instance, order)
        if duration is None:
            continue
        distance = sum(instance.distances[leg] for leg in pairwise((0, *order, 0)))
        for position, kind in enumerate(instance.vehicle_types):
            limits = (kind.capacity, kind.max_distance, kind.max_duration, kind.max_stops)
            values = (peak, distance, duration, len(order))
            pairs = zip(values, limits, strict=True)
            within = all(top is None or value <= top + SLACK for value, top in pairs)
            if kind.count != 0 and within and items_load(instance, order, kind):
                cost = kind.fixed_cost + kind.distance_cost * distance + kind.time_cost * duration
                yield Trip(cost, position, order)


def items_load(instance, order, kind):
    if instance.loading is None:
        return True
    stops = tuple(filter(None, (instance.customers[node - 1].items for node in order)))
    picked_up = any(c.items and c.pickup for c in instance.customers)
    return loadable(stops[::-1] if picked_up else stops, kind.hold, instance.loading)


def fleet_allows(instance, plan):
    used = Counter(trip.kind for trip in plan)
    counts = [kind.count for kind in instance.vehicle_types]
    within_counts = all(counts[kind] is None or n <= counts[kind] for kind, n in used.items())
    return within_counts and (instance.fleet_size is None or len(plan) <= instance.fleet_size)


def partitions(instance, trips):
    cheapest = {}
    for trip in trips:
        cheapest.setdefault((trip.kind, frozenset(trip.order)), trip)

    def extend(plan, left):
        if not fleet_allows(instance, plan):
            return
        if not left:
            if not instance.exact_fleet or len(plan) == instance.fleet_size:
                yield Optimum(len(plan), sum(trip.cost for trip in plan))
            return
        for (_, served), trip in cheapest.items():
            if min(left) in served and served <= left:
                yield from extend([*plan, trip], left - served)

    return extend([], frozenset(range(1, len(instance.customers) + 1)))


def shared_plans(instance, trips, shareable):
    """Search the multisets of trips by growing size, for as long as a size can still win."""
    customers = dict(enumerate(instance.customers, start=1))
    if not any(c.pickup for c in instance.customers):
        # Without pickups the order does not affect the load, so the cheapest order will do.
        trips = sorted({(t.kind, frozenset(t.order)): t for t in reversed(trips)}.values())
    smallest = min(kind.capacity for kind in instance.vehicle_types)
    total = sum(c.delivery + c.pickup for c in instance.customers)
    most = min(2 * len(customers) + int(total / smallest), instance.fleet_size or math.inf)
    if set(customers) - {node for trip in trips for node in trip.order}:
        return
    best = math.inf

    def extend(plan, first, size, cost):
        nonlocal best
        visits = Counter(node for trip in plan for node in trip.order)
        if any(n > 1 and node not in shareable for node, n in visits.items()):
            return
        if not fleet_allows(instance, plan):
            return
        if len(plan) == size:
            if len(visits) == len(customers) and amounts_exist(instance, plan):
                best = cost
                yield Optimum(size, cost)
            return
        for at in range(first, len(trips)):
            if cost + (size - len(plan)) * trips[at].cost >= best:
                break
            yield from extend([*plan, trips[at]], at, size, cost + trips[at].cost)

    for size in [instance.fleet_size] if instance.exact_fleet else range(1, most + 1):
        yield from extend([], 0, size, 0)
        if instance.objective == "vehicles-first" and best < math.inf:
            return


def amounts_exist(instance, plan):
    customers = dict(enumerate(instance.customers, start=1))
    room = [instance.vehicle_types[trip.kind].capacity for trip in plan]
    for size, field in product(range(1, len(customers) + 1), ("delivery", "pickup")):
        for group in combinations(customers, size):
            needed = sum(getattr(customers[node], field) for node in group)
            reach = sum(q for q, t in zip(room, plan, strict=True) if set(group) & set(t.order))
            if needed > reach + SLACK:
                return False
    lp = pywraplp.Solver.CreateSolver("GLOP")
    keys = [(r, node) for r, trip in enumerate(plan) for node in trip.order]
    left, taken = ({key: lp.NumVar(0, lp.infinity(), "") for key in keys} for _ in range(2))
    for node, customer in customers.items():
        lp.Add(sum(left[key] for key in keys if key[1] == node) == customer.delivery)
        lp.Add(sum(taken[key] for key in keys if key[1] == node) == customer.pickup)
    for r, trip in enumerate(plan):
        for done in range(len(trip.order) + 1):
            aboard = [taken[r, node] for node in trip.order[:done]]
            lp.Add(sum(aboard + [left[r, node] for node in trip.order[done:]]) <= room[r])
    return lp.Solve() == lp.OPTIMAL


@cache
def tiny_case(seed, split=None):
    """A tiny instance and its optimum."""
    instance = tiny_instance(seed, split=split)
    return instance, brute_force(instance)


@cache
def tiny_loaded_case(seed):
    instance = tiny_loaded_instance(seed)
    return instance, brute_force(instance)
