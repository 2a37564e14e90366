"""Get the compiled kernels ready before the clock starts."""

import threading
from collections.abc import Callable
from typing import Any

from vrpopt.heuristics.loaded.search import advance_loaded
from vrpopt.heuristics.loaded.setup import build_haul
from vrpopt.heuristics.population import MEMBERS, new_population
from vrpopt.heuristics.searches import advance
from vrpopt.heuristics.setup import build_state
from vrpopt.jit import announce_compilation, prepare
from vrpopt.packing.cargo import Stowage
from vrpopt.packing.fast.setup import build_bay, piece_shapes
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Hold, Item

_lock = threading.Lock()
_ready: set[bool] = set()


def compile_kernels(
    announce: Callable[[], None] = announce_compilation, *, items: bool | None = None
) -> None:
    """Load the searches from the disk cache, or call `announce` and compile them.

    `items` limits this to the searches for instances with items, or for those without.
    """
    with _lock:
        wanted = ({False, True} if items is None else {items}) - _ready
        prepare([call for loaded in sorted(wanted) for call in _sample_calls(loaded)], announce)
        _ready.update(wanted)


def _sample_calls(loaded: bool) -> list[tuple[Any, tuple[Any, ...]]]:
    """Every instance gives the kernels the same types, so any will do."""
    customer = Customer(1, x=0, y=1, items=(Item(1, 1),))
    sample = Instance(Depot(0, x=0, y=0), [customer], [VehicleType(capacity=1, hold=Hold(1, 1))])
    state = build_state(sample, 0, members=MEMBERS)
    population = new_population(state)
    if not loaded:
        return [(advance, (state, population, 0))]
    stowage = Stowage(sample)
    haul = build_haul(state, stowage, build_bay(stowage, piece_shapes(stowage), 0))
    return [(advance_loaded, (haul, population, 0))]
