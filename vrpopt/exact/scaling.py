"""Real numbers as solvers need them: as integers, or at a comfortable magnitude."""

import math
from typing import NamedTuple

import numpy as np

from vrpopt.problem.matrices import Floats

# Up to here, the float noise in a sum of thousands of values stays far below one unit.
_LARGEST_EXACT = 1e10


def decimal_factor(values: Floats) -> int | None:
    """The least power of ten that makes every value a whole number, if there is a modest one."""
    distinct = np.unique(np.abs(values))
    for digits in range(7):
        scaled = distinct * 10**digits
        if scaled.max(initial=0) > _LARGEST_EXACT:
            break
        if (np.abs(scaled - np.round(scaled)) <= 1e-14 * scaled).all():
            return int(10**digits)
    return None


def unit_for(magnitude: float, low: float, high: float) -> float:
    """The power of ten to divide by, so that `magnitude` comes to lie between low and high."""
    if not 0 < magnitude < math.inf or low <= magnitude <= high:
        return 1.0
    return float(10.0 ** math.ceil(math.log10(magnitude / high)))


def scaled_costs(costs: Floats, unit: float) -> Floats:
    """Costs in a solver's unit. One that is capped is too low, so bounds still hold."""
    return np.minimum(costs / unit, 1e10)


class Grid(NamedTuple):
    """Maps reals to integers so that whatever is feasible in the reals stays feasible."""

    factor: float
    exact: bool
    slack: float = 0.0

    def down(self, value: float) -> int:
        """For what is used up or paid."""
        return round(value * self.factor) if self.exact else math.floor(value * self.factor)

    def up(self, value: float) -> int:
        """For a limit."""
        if self.exact:
            return round(value * self.factor) + math.floor(self.slack * self.factor)
        return math.ceil((value + self.slack) * self.factor)


def grid_for(values: Floats, magnitude: float, slack: float, cells: float) -> Grid:
    """An exact grid if the values allow one; otherwise about `cells` cells to `magnitude`."""
    factor = decimal_factor(values)
    if factor is not None:
        return Grid(factor, True, slack)
    return fine_grid(magnitude, slack, cells)


def fine_grid(magnitude: float, slack: float, cells: float) -> Grid:
    # A power of two multiplies without error.
    return Grid(2.0 ** math.floor(math.log2(cells / (magnitude or 1.0))), False, slack)
