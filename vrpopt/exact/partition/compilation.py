"""Get the compiled kernels ready before the clock starts."""

import math
import threading
from functools import cache
from typing import Any

import numpy as np

from vrpopt.exact.goals import Attempt
from vrpopt.exact.kernels import joining, labelling, listing, matrix, separation
from vrpopt.exact.network import build_network
from vrpopt.exact.partition.columns import NO_COLUMNS
from vrpopt.exact.partition.enumeration import Enumerator
from vrpopt.exact.partition.rows import Prices, Rows
from vrpopt.exact.partition.space import whole_space
from vrpopt.exact.partition.task import Task
from vrpopt.exact.partition.workspace import Block
from vrpopt.exact.set_walks import compile_walks
from vrpopt.jit import prepare
from vrpopt.problem.instance import Instance
from vrpopt.problem.run import Run
from vrpopt.records import table

_lock = threading.Lock()


@cache
def compile_partition(*, pricing: bool) -> None:
    """Without `pricing`, only what choosing among a pool of routes needs."""
    with _lock:
        prepare(_sample_calls(pricing))
        if pricing:
            compile_walks()


def _sample_calls(pricing: bool) -> list[tuple[Any, tuple[Any, ...]]]:
    """Every instance gives the kernels the same types, so any will do."""
    instance = Instance.from_arrays(coordinates=[(0, 0), (0, 1)], capacity=1)
    task = Task(Run(instance), build_network(instance), Attempt("cost", math.inf, 0.0))
    rows = Rows(task.costs.shape, ()).arrays
    ints, floats, stops, words = NO_COLUMNS
    places, flags, square = rows.places, np.zeros(1, dtype=bool), task.costs[0]
    prices = Prices(0.0, task.costs, rows.subsets, np.zeros(64))
    calls: list[tuple[Any, tuple[Any, ...]]] = [
        (
            matrix.fill_matrix,
            (rows, ints, stops, words, places, matrix.Sparse(places, places, floats)),
        ),
        (matrix.charge_arcs, (rows, floats, task.costs)),
        (matrix.add_charges, (task.costs, rows.subsets, floats, ints, stops, words, floats)),
    ]
    if not pricing:
        return calls
    lister = Enumerator(task, prices, 0.0, (), Block(10_000)).new_listing(whole_space(task), 0, 0)
    side, bits, sets = lister.side, rows.subsets.flip, rows.tails
    return [
        *calls,
        (matrix.gather_bits, (bits, ints, ints, bits)),
        (labelling.grow_labels, (side, side, 0)),
        (joining.join_labels, (side, side, table(joining.Join, 1), 0)),
        (joining.find_earliest, (side, side, floats, 0)),
        (listing.list_routes, (lister, side, 0)),
        (separation.find_triples, (bits, floats, square, 0.0, side.bucket_starts, floats)),
        (separation.mark_memory, (stops, flags, sets)),
    ]
