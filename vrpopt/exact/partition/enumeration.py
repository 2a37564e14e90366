"""List the routes that meet the cheap constraints: everything but the placing of items."""

import math
import sys
import threading
from functools import cache

import numpy as np

from vrpopt.exact.network import MARGIN, Network, build_network, least_to_reach
from vrpopt.exact.partition.columns import Columns, joined
from vrpopt.exact.partition.labels import (
    DONE,
    FULL,
    NONE,
    Cursor,
    Label,
    Node,
    Search,
    Vehicle,
    extend_labels,
)
from vrpopt.jit import prepare
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats
from vrpopt.problem.run import Run
from vrpopt.tables import as_array, record, table

_FIRST_LABELS = 1 << 14
_EXTENSIONS_A_SLICE = 200_000
# What a route takes later on, besides one byte for each node: its costs, prices and stops.
_COLUMN_BYTES = 100

_lock = threading.Lock()


@cache
def compile_enumeration() -> None:
    with _lock:
        sample = build_network(Instance.from_arrays(coordinates=[(0, 0), (0, 1)], capacity=1))
        search = _new_search(sample, 0, np.zeros((2, 2)), 0.0, 8)
        prepare([(extend_labels, (search, 0))])


def enumerate_routes(
    run: Run, network: Network, surcharges: Floats, max_surcharge: float, memory_mb: float
) -> Columns | None:
    """For each type and set of customers, its cheapest order; None if the memory does not do.

    Routes whose arcs' `surcharges` ([type, tail, head]) add up to more than the limit are left out.
    """
    parts, memory = [], memory_mb * 1e6
    for kind in network.kinds:
        search = _new_search(network, kind, surcharges[kind], max_surcharge, 8)
        # The hash table has up to four slots of four bytes for each label.
        label_bytes = as_array(search.labels).itemsize + search.sets[0].nbytes + 16
        most, room = min(int(memory / label_bytes), 2**30), _FIRST_LABELS
        while True:
            del search  # the smaller search must go before the larger one is made
            search = _new_search(network, kind, surcharges[kind], max_surcharge, min(room, most))
            while (state := extend_labels(search, _EXTENSIONS_A_SLICE // network.size)) not in (
                DONE,
                FULL,
            ):
                run.checkpoint()
            if state == DONE:
                break
            if room >= most:
                return None
            room *= 8
        parts.append(_routes(search, kind))
        memory -= len(parts[-1].costs) * (_COLUMN_BYTES + 2 * network.size)
        if memory < 0:
            return None
    return joined(parts)


def _new_search(
    network: Network, kind: int, surcharges: Floats, max_surcharge: float, labels: int
) -> Search:
    fleet, windows, stowage = network.fleet, network.windows, network.stowage
    usable, labels = network.usable[kind], max(labels, 2)
    distances, steps, surcharges = (
        np.where(usable, values, math.inf)
        for values in (network.instance.distances, network.step, surcharges)
    )
    keys = np.random.default_rng(0).integers(2**64, size=network.size, dtype=np.uint64)
    keys[0] = 0
    nodes = table(
        Node,
        network.size,
        delivery=network.nodes.delivery,
        pickup=network.nodes.pickup,
        volume=0 if stowage is None else stowage.volumes,
        earliest=windows.earliest,
        latest=windows.latest,
        distance_home=least_to_reach(distances.T),
        time_home=least_to_reach(steps.T),
        surcharge_home=least_to_reach(surcharges.T),
        key=keys,
    )
    duration_matters = fleet.time_cost[kind] > 0 or math.isfinite(fleet.max_duration[kind])
    vehicle = record(
        Vehicle,
        capacity=fleet.capacity[kind] * (1 + MARGIN),
        room=0 if stowage is None else stowage.rooms[kind] * (1 + MARGIN),
        max_distance=fleet.max_distance[kind] * (1 + MARGIN),
        max_duration=fleet.max_duration[kind] * (1 + MARGIN) + windows.slack,
        grace=windows.slack,
        min_stops=network.instance.min_stops,
        max_stops=min(fleet.max_stops[kind], network.size),
        fixed_cost=fleet.fixed_cost[kind],
        distance_cost=fleet.distance_cost[kind],
        time_cost=fleet.time_cost[kind],
        max_surcharge=min(max_surcharge, sys.float_info.max),
        arrival_matters=windows.can_be_late or duration_matters,
        duration_matters=duration_matters,
        can_wait=windows.can_wait,
    )
    rows = table(Label, labels)
    rows[0].leave_by = math.inf
    sets = np.zeros((labels, network.size // 64 + 1), dtype=np.uint64)
    slots = np.full(1 << (2 * labels - 1).bit_length(), NONE, dtype=np.int32)
    return Search(
        distances, steps, surcharges, nodes, vehicle, rows, sets, slots, record(Cursor, made=1)
    )


def _routes(search: Search, kind: int) -> Columns:
    labels = as_array(search.labels)[: search.cursor.made]
    closed = np.flatnonzero((labels["last"] == 0) & ~labels["beaten"])[1:]
    lengths = labels["stops"][closed] - 1
    stops = np.zeros((len(closed), lengths.max(initial=0)), dtype=np.int16)
    rows, at = np.arange(len(closed)), labels["parent"][closed]
    while len(rows):
        stops[rows, labels["stops"][at] - 1] = labels["last"][at]
        at = labels["parent"][at]
        rows, at = rows[at > 0], at[at > 0]
    return Columns(np.full(len(closed), kind), labels["distance"][closed], stops)
