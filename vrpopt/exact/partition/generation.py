"""Column generation: solve the master and price in turn, until no route would improve it."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.pricing import EXACT, STAGES, Found, Stage
from vrpopt.exact.partition.rows import Prices
from vrpopt.exact.partition.task import Task
from vrpopt.problem.matrices import Floats

# The share of the duals priced that comes from those priced before (Wentges).
_SMOOTHING = 0.5
# Pricing of less work than this costs less than the master, so no cheaper stage is worth a try.
_NEGLIGIBLE_WORK = 1_000_000


class Source(Protocol):
    last_work: int

    def price(self, prices: Prices, stage: Stage, /) -> Found: ...


class Certificate(NamedTuple):
    """No plan costs less than `bound`, nor less than that plus any one route's reduced cost."""

    bound: float
    prices: Prices


def generate_columns(
    task: Task, master: Master, source: Source, on_bound: Callable[[float], None]
) -> Certificate:
    """Ends early on a bound that leaves nothing to find."""
    best: Certificate | None = None
    centre: Floats | None = None
    level = 0
    master.solve()
    while True:
        smoothed = centre is not None
        duals = master.duals
        if centre is not None:
            duals = _SMOOTHING * centre + (1 - _SMOOTHING) * duals
        prices = master.rows.prices(duals)
        found = source.price(prices, STAGES[level])
        latest = Certificate(prices.total + task.most_routes * found.least, prices)
        if best is None or latest.bound >= best.bound:
            best = latest
            on_bound(best.bound)
        if task.closes(best.bound):
            return best
        actual = master.rows.prices(master.duals) if smoothed else prices
        improving = actual.reduced_costs(found.columns) < -1e-7 * master.unit
        if improving.any():
            master.drop_dear_columns()
        if master.add_columns(found.columns.take(improving)):
            master.solve()
            centre = duals
            if STAGES[level] == EXACT and source.last_work > _NEGLIGIBLE_WORK:
                level -= 1
        elif smoothed:
            centre = None  # the blend misled, so price the master's own duals
        elif found.least == -math.inf:  # a heuristic found nothing
            level += 1
        elif master.stand_ins_used and master.raise_price(best.bound):
            master.solve()
        else:
            return best
