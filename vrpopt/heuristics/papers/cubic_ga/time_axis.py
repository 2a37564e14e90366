"""One row's schedule and its local search (section 3, steps 4 and 5).

A row is given as its stops and their number. The depot is written behind the last stop.
"""

import math
from typing import NamedTuple

import numpy as np

from vrpopt.heuristics.papers.orders import copy_order, shift, swap
from vrpopt.heuristics.papers.roads import lenient
from vrpopt.jit import inlined, kernel
from vrpopt.problem.arrays import node_arrays
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats, Ints

# Hill climbing moves a gene by at most so many places, which keeps long rows affordable.
_REACH = 12
# A gain below this share may be float noise, on which the climb would never end.
_NOISE = 1e-12


class Schedule(NamedTuple):
    durations: Floats
    opens: Floats
    closes: Floats
    service: Floats
    lateness_penalty: float
    # On leaving the depot and each stop, and on return.
    clock: Floats
    lateness: Floats
    spare: Ints


def new_schedule(instance: Instance, lateness_penalty: float) -> Schedule:
    nodes, count = node_arrays(instance), len(instance.ids)
    return Schedule(
        durations=np.array(instance.durations, order="C"),
        opens=nodes.opens,
        closes=lenient(nodes.closes),
        service=nodes.service,
        lateness_penalty=lateness_penalty,
        clock=np.full(count + 1, nodes.opens[0]),
        lateness=np.zeros(count + 1),
        spare=np.zeros(count, dtype=np.int64),
    )


@inlined
def _visit(schedule: Schedule, here: int, node: int, clock: float) -> tuple[float, float]:
    """The time of leaving the node, and how late the vehicle was there."""
    arrival = clock + schedule.durations[here, node]
    start = arrival if arrival > schedule.opens[node] else schedule.opens[node]
    late = arrival - schedule.closes[node] if arrival > schedule.closes[node] else 0.0
    return start + schedule.service[node], late


@kernel
def time_row(schedule: Schedule, stops: Ints, size: int) -> float:
    """Fill in the schedule, and return the row's fitness: elapsed time plus penalised lateness."""
    stops[size] = here = 0
    for at in range(size + 1):
        schedule.clock[at + 1], late = _visit(schedule, here, stops[at], schedule.clock[at])
        schedule.lateness[at + 1] = schedule.lateness[at] + late
        here = stops[at]
    elapsed = schedule.clock[size + 1] - schedule.clock[0]
    return float(elapsed + schedule.lateness_penalty * schedule.lateness[size + 1])


@inlined
def _gains(schedule: Schedule, stops: Ints, size: int, first: int, last: int) -> bool:
    """Whether the row beats its schedule, now that the stops from `first` to `last` differ."""
    here = stops[first - 1] if first else 0
    clock, lateness = schedule.clock[first], schedule.lateness[first]
    for at in range(first, size + 1):
        clock, late = _visit(schedule, here, stops[at], clock)
        here, lateness = stops[at], lateness + late
        if at > last and clock >= schedule.clock[at + 1] and lateness >= schedule.lateness[at + 1]:
            return False
    before = schedule.clock[size + 1] + schedule.lateness_penalty * schedule.lateness[size + 1]
    return bool(clock + schedule.lateness_penalty * lateness < before * (1 - _NOISE))


@kernel
def climb(schedule: Schedule, stops: Ints, size: int) -> None:
    """Move single genes within the row for as long as that improves its fitness."""
    time_row(schedule, stops, size)
    source = unmoved = 0
    while unmoved < size:
        unmoved += 1
        for target in range(max(0, source - _REACH), min(size, source + _REACH + 1)):
            if source - 1 <= target <= source:  # one place back is the gene before going forward
                continue
            shift(stops, source, target)
            if _gains(schedule, stops, size, min(source, target), max(source, target)):
                time_row(schedule, stops, size)
                unmoved = 0
                break
            shift(stops, target, source)
        source = (source + 1) % size


@kernel
def first_late(schedule: Schedule, stops: Ints, size: int) -> int:
    """The position of the first late gene, or of the last if the return is late; else -1."""
    time_row(schedule, stops, size)
    for at in range(size + 1):
        if schedule.lateness[at + 1] > 0:
            return min(at, size - 1)
    return -1


@kernel
def try_nearest_neighbour(schedule: Schedule, stops: Ints, size: int) -> None:
    """Always go where service can start soonest. Keep that order if it is punctual and fitter."""
    order, here, clock = schedule.spare, 0, schedule.clock[0]
    copy_order(stops, order, size)
    for at in range(size):
        nearest, soonest = at, math.inf
        for other in range(at, size):
            start = _visit(schedule, here, order[other], clock)[0] - schedule.service[order[other]]
            if start < soonest:
                nearest, soonest = other, start
        swap(order, at, nearest)
        here, clock = order[at], soonest + schedule.service[order[at]]
    before = time_row(schedule, stops, size)
    if time_row(schedule, order, size) < before and schedule.lateness[size + 1] == 0:
        copy_order(order, stops, size)
