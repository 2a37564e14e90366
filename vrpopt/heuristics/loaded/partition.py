"""Improve a plan by set partitioning over the catalogue, in one region at a time."""

import math

import numpy as np

from vrpopt.heuristics.loaded.catalogue import Catalogue, Prices
from vrpopt.heuristics.loaded.cover import MOST_CUSTOMERS, Goal, Option, cover, new_puzzle
from vrpopt.heuristics.state import NOISE
from vrpopt.problem.arrays import fleet_arrays
from vrpopt.problem.instance import Instance
from vrpopt.records import as_array, record, table

_FIRST_REGION, _LEAST_REGION = 30, 10
_MOST_OPTIONS = 5000


class Partitioner:
    """A plan is a list of catalogue rows. Regions grow for as long as they can be solved."""

    def __init__(
        self, instance: Instance, catalogue: Catalogue, random: np.random.Generator
    ) -> None:
        self._instance, self._catalogue, self._random = instance, catalogue, random
        self._available = np.minimum(fleet_arrays(instance).available, len(instance.customers))
        self._region = _FIRST_REGION

    def improve(self, plan: list[int], prices: Prices, routes: int, work: int) -> list[int]:
        """A plan of at most so many routes that is no dearer, after about `work` nanoseconds."""
        inside = self._choose_region(plan)
        outside = [row for row in plan if row not in inside]
        if len(inside) < 2:
            return plan
        chosen, finished = self._solve(inside, outside, prices, routes - len(outside), work)
        most = min(MOST_CUSTOMERS, len(self._instance.customers))
        self._region = min(max(self._region + (2 if finished else -2), _LEAST_REGION), most)
        return outside + chosen if chosen else plan

    def _choose_region(self, plan: list[int]) -> list[int]:
        """The routes nearest to a random customer."""
        sites = self._catalogue.sites[plan]
        centre = self._random.integers(len(self._instance.customers)) + 1
        nearness = np.where(sites > 0, self._instance.distances[centre][sites], math.inf).min(
            axis=1
        )
        ranked = np.argsort(nearness * self._random.uniform(1, 2, len(plan)), kind="stable")
        sizes = np.count_nonzero(sites[ranked], axis=1).cumsum()
        wanted = (sizes <= self._region) | (np.arange(len(plan)) < 2)
        return [plan[at] for at in ranked[wanted & (sizes <= MOST_CUSTOMERS)]]

    def _solve(
        self, inside: list[int], outside: list[int], prices: Prices, routes: int, work: int
    ) -> tuple[list[int], bool]:
        catalogue = self._catalogue
        customers = np.setdiff1d(catalogue.sites[inside], [0])
        in_use = np.bincount(catalogue.kinds[outside], minlength=len(self._available))
        free = self._available.astype(np.int64) - in_use
        cost = catalogue.costs[inside].sum() * (1 - 10 * NOISE)
        slack = cost - prices.sites[customers].sum() - prices.kinds @ free - prices.fleet * routes

        numbers = np.full(len(prices.sites), -1, np.int32)
        numbers[0], numbers[customers] = 0, np.arange(len(customers))
        rows = np.flatnonzero(prices.surcharges < slack)
        rows = rows[(numbers[catalogue.sites[rows]] >= 0).all(axis=1)]
        rows = rows[np.argsort(prices.surcharges[rows], kind="stable")[:_MOST_OPTIONS]]
        # With the present routes among them, the options leave no customer out.
        rows = np.union1d(rows, inside)
        rows = rows[np.argsort(prices.surcharges[rows], kind="stable")]
        members, served = numbers[catalogue.sites[rows]], catalogue.sites[rows] > 0
        options = table(
            Option,
            len(rows),
            mask=(served.astype(np.int64) << members).sum(axis=1),
            stops=served.sum(axis=1),
            kind=catalogue.kinds[rows],
            cost=catalogue.costs[rows],
            surcharge=prices.surcharges[rows],
        )
        fewest = routes if self._instance.exact_fleet else 0
        goal = record(Goal, cost=cost, surcharge=slack, fewest_routes=fewest, work=work)
        puzzle = new_puzzle(options, members, free, min(routes, len(customers)), goal)
        finished = cover(puzzle)
        return rows[as_array(puzzle.levels)["best"][: goal.routes]].tolist(), finished
