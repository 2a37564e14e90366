"""Sets as the bits of 64-bit words."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from vrpopt.jit import inlined
from vrpopt.problem.matrices import Flags, Floats

Words = NDArray[np.uint64]

EMPTY, ONE, EVERY = np.uint64(0), np.uint64(1), np.uint64(2**64 - 1)

# Numba's `int` keeps an integer's width, and each width would compile a kernel anew.
wide = cast(Callable[[Any], int], np.int64)
_trailing_zeros = cast(Callable[[np.uint64], np.uint64], trailing_zeros)


def packed(flags: Flags) -> Words:
    """The last axis as words; there is always at least one."""
    *shape, count = flags.shape
    padded = np.zeros((*shape, 64 * max(1, -(-count // 64))), dtype=bool)
    padded[..., :count] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view("<u8")


@inlined
def lowest(word: np.uint64) -> int:
    """The position of the lowest bit that is set."""
    return wide(_trailing_zeros(word))


@inlined
def after_paying(room: float, word: np.uint64, penalties: Floats, position: int) -> float:
    """Take each bit's penalty from `room`, stopping early once that is negative."""
    while word and room >= 0:
        room -= penalties[64 * position + lowest(word)]
        word &= word - ONE
    return room


@inlined
def penalty_of(word: np.uint64, penalties: Floats, position: int) -> float:
    total = 0.0
    while word:
        total += penalties[64 * position + lowest(word)]
        word &= word - ONE
    return total
