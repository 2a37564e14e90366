"""Random numbers (SplitMix64) for the packers."""

import numpy as np

from vrpopt.jit import inlined
from vrpopt.packing.fast.state import Bay


@inlined
def scramble(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(bay: Bay) -> float:
    bay.control.random += np.uint64(0x9E3779B97F4A7C15)
    return float(scramble(bay.control.random) >> np.uint64(11)) / 2.0**53


@inlined
def below(bay: Bay, limit: int) -> int:
    return int(uniform(bay) * limit)
