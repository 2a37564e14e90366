"""A seeded stream for `heuristics.chance`, without the rest of a search state."""

from typing import NamedTuple, TypeAlias, cast

import numpy as np

from vrpopt.heuristics.state import State
from vrpopt.tables import record

# `chance` is typed for a whole state, but reads only `control.random`.
Dice: TypeAlias = State


class _Stream:
    random: np.uint64


class _Dice(NamedTuple):
    control: _Stream


def new_dice(seed: int) -> Dice:
    return cast(Dice, _Dice(record(_Stream, random=seed)))
