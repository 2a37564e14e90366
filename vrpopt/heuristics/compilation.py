"""Get the compiled kernels ready before the clock starts."""

import threading
from collections.abc import Callable

from vrpopt.heuristics.genetic import evolve
from vrpopt.heuristics.population import MEMBERS, new_population
from vrpopt.heuristics.setup import build_state
from vrpopt.heuristics.tabu import walk
from vrpopt.jit import announce_compilation, prepare
from vrpopt.problem.instance import Instance

_lock = threading.Lock()
_ready = threading.Event()


def compile_kernels(announce: Callable[[], None] = announce_compilation) -> None:
    """Load every kernel from the disk cache, or call `announce` and compile them."""
    with _lock:
        if _ready.is_set():
            return
        # Every instance gives the kernels the same types, so any will do.
        sample = Instance.from_arrays(coordinates=[(0, 0), (0, 1)], capacity=1)
        state = build_state(sample, 0, members=MEMBERS)
        prepare([(evolve, (state, new_population(state), 0)), (walk, (state, 0))], announce)
        _ready.set()
