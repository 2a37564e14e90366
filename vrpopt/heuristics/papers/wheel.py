"""Roulette selection, in which a member's chance is proportional to one over its cost."""

from typing import NamedTuple

import numpy as np

from vrpopt.chance import Dice, uniform
from vrpopt.heuristics.papers.pace import Pace
from vrpopt.jit import by_reference, entry, inlined
from vrpopt.problem.matrices import Floats, Ints

# A plan may cost nothing.
_LEAST_COST = 1e-100


class Wheel(NamedTuple):
    """Each round spins `spins` times; the sector hit most often wins, and of equals the first."""

    dice: Dice
    ends: Floats  # of the sectors, from 0 to 1
    guide: Ints  # the sector at each of as many evenly spaced points, to look from
    hits: Ints
    winners: Ints
    spins: int


def new_wheel(dice: Dice, costs: Floats, rounds: int, spins: int) -> Wheel:
    ends = np.cumsum(1 / np.maximum(costs, _LEAST_COST))
    ends /= ends[-1]
    hits, winners = np.zeros(len(costs), dtype=np.int64), np.zeros(rounds, dtype=np.int64)
    guide = np.searchsorted(ends, np.arange(len(ends)) / len(ends)).astype(np.int64)
    return Wheel(dice, ends, guide, hits, winners, spins)


def select(pace: Pace, dice: Dice, costs: Floats, rounds: int, spins: int = 1) -> Ints:
    """The position in `costs` of each round's winner. The sectors are sorted, cheapest first."""
    ranked = np.argsort(costs, kind="stable")
    wheel = new_wheel(dice, costs[ranked], rounds, spins)
    pace.repeat(play, wheel, rounds)
    return ranked[wheel.winners]


@inlined
def _spin(wheel: Wheel) -> int:
    point = uniform(wheel.dice)
    sector = wheel.guide[int(point * len(wheel.guide))]
    while wheel.ends[sector] < point:
        sector += 1
    return int(sector)


@entry
def play(wheel: Wheel, first: int, end: int) -> None:
    wheel = by_reference(wheel)
    hits = wheel.hits
    for number in range(first, end):
        for sector in range(len(hits)):
            hits[sector] = 0
        winner = 0
        for _ in range(wheel.spins):
            sector = _spin(wheel)
            hits[sector] += 1
            if hits[sector] + (sector < winner) > hits[winner]:
                winner = sector
        wheel.winners[number] = winner
