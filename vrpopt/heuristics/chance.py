"""Random numbers (SplitMix64) that live in the search state, so that solves share nothing."""

import numpy as np

from vrpopt.heuristics.state import State
from vrpopt.jit import kernel
from vrpopt.packing.fast.chance import scramble
from vrpopt.problem.matrices import Ints


@kernel
def uniform(state: State) -> float:
    state.control.random += np.uint64(0x9E3779B97F4A7C15)
    return float(scramble(state.control.random) >> np.uint64(11)) / 2.0**53


@kernel
def below(state: State, limit: int) -> int:
    return int(uniform(state) * limit)


@kernel
def shuffle(state: State, values: Ints, count: int) -> None:
    """Shuffle the first `count` values."""
    for last in range(1, count):
        other = below(state, last + 1)
        values[last], values[other] = values[other], values[last]
