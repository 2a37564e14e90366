"""Search a fractional flow for the sets of customers that too few vehicles enter."""

from functools import cache

import numpy as np

from vrpopt.chance import Dice, new_dice
from vrpopt.exact.fleet_bounds import whole_vehicles
from vrpopt.exact.kernels.separation import Walks, walk_sets
from vrpopt.jit import prepare
from vrpopt.problem.matrices import Flags, Floats

VIOLATION = 0.02
_TRIES = 3


def underserved_sets(flow: Floats, loads: Floats, dice: Dice) -> tuple[Flags, Floats]:
    """Sets, and how far their entering flow falls short of their load in whole vehicles."""
    walks = _new_walks(flow, loads)
    for _ in range(_TRIES if loads.sum() > 1 else 1):
        walk_sets(walks, dice, int(whole_vehicles(loads.sum())))
        if (violated := walks.sets.any(axis=1)).any():
            break
    return walks.sets[violated], walks.violations[violated]


@cache
def compile_walks() -> None:
    prepare([(walk_sets, (_new_walks(np.zeros((2, 2)), np.zeros(2)), new_dice(0), 0))])


def _new_walks(flow: Floats, loads: Floats) -> Walks:
    nodes = len(flow)
    count = min(3 * nodes, 40_000 // nodes)
    return Walks(
        ties=np.ascontiguousarray(flow + flow.T),
        visits=flow.sum(axis=0),
        loads=np.ascontiguousarray(loads),
        members=np.zeros(nodes, dtype=bool),
        tied=np.zeros(nodes),
        free_at=np.zeros(nodes, dtype=np.int64),
        sets=np.zeros((count, nodes), dtype=bool),
        violations=np.full(count, VIOLATION),
    )
