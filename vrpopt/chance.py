"""Random numbers (SplitMix64) that live in a search's own state, so that solves share nothing."""

from typing import NamedTuple, Protocol

import numpy as np

from vrpopt.jit import inlined, kernel
from vrpopt.problem.matrices import Ints
from vrpopt.records import record


class _HasRandom(Protocol):
    random: np.uint64


class Dice(Protocol):
    """Any state that keeps the stream in `control.random`."""

    @property
    def control(self) -> _HasRandom: ...


class _Stream:
    random: np.uint64


class _PlainDice(NamedTuple):
    control: _Stream


def new_dice(seed: int) -> Dice:
    return _PlainDice(record(_Stream, random=seed))


@inlined
def scramble(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def uniform(dice: Dice) -> float:
    dice.control.random += np.uint64(0x9E3779B97F4A7C15)
    return float(scramble(dice.control.random) >> np.uint64(11)) / 2.0**53


@kernel
def below(dice: Dice, limit: int) -> int:
    return int(uniform(dice) * limit)


@kernel
def shuffle(dice: Dice, values: Ints, count: int) -> None:
    """Shuffle the first `count` values."""
    for last in range(1, count):
        other = below(dice, last + 1)
        values[last], values[other] = values[other], values[last]
