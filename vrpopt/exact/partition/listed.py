"""Pricing by inspection, where the routes have been listed."""

import numpy as np

from vrpopt.exact.partition.columns import Columns
from vrpopt.exact.partition.generation import Certificate
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.pricing import Found, Stage, columns_a_round
from vrpopt.exact.partition.rows import Prices
from vrpopt.problem.matrices import Flags


class ListPricer:
    """The routes are in the order of their keys, and a master of theirs has no others."""

    last_work = 0

    def __init__(self, columns: Columns) -> None:
        self.columns = columns._replace(costs=columns.costs.copy())

    def price(self, prices: Prices, _: Stage) -> Found:
        reduced = prices.reduced_costs(self.columns)
        negative = np.flatnonzero(reduced < 0)
        if len(negative) > (most := 2 * columns_a_round(prices)):
            ranks = np.argpartition(reduced[negative], most)
            negative = negative[ranks[:most]]
        return Found(self.columns.take(negative), float(reduced.min(initial=0)))

    def worthwhile(self, certificate: Certificate, most_cost: float) -> Flags:
        """The routes that a plan within this cost can use."""
        return certificate.bound + certificate.prices.reduced_costs(self.columns) <= most_cost

    def keep(self, wanted: Flags, master: Master) -> bool:
        """Remove the other routes, from the master too. True if it was using one."""
        if wanted.all():
            return False
        loaded = wanted[np.searchsorted(self.columns.keys, master.columns.keys)]
        self.columns = self.columns.take(wanted)
        return master.keep_columns(loaded)

    def raise_cost(self, key: int, cost: float, master: Master) -> bool:
        """False if the route is still listed at this cost or more."""
        at = int(np.searchsorted(self.columns.keys, np.uint64(key)))
        if at == self.columns.size or self.columns.keys[at] != key:
            return True
        if cost <= self.columns.costs[at]:
            return False
        self.columns.costs[at] = cost
        master.reprice(key, cost)
        return True
