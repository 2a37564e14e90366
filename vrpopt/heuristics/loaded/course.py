"""The course of `ga` with loading: annealings, and between them rounds of column generation."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from vrpopt.heuristics.driver import as_tours
from vrpopt.heuristics.loaded.catalogue import Catalogue, Prices
from vrpopt.heuristics.loaded.cover import cover, empty_puzzle
from vrpopt.heuristics.loaded.partition import Partitioner
from vrpopt.heuristics.loaded.state import Haul, Leads
from vrpopt.heuristics.state import BEST, NOISE
from vrpopt.jit import prepare
from vrpopt.problem.run import Budget, Run
from vrpopt.records import as_array

# With fewer customers annealing meets every good route; with more, it needs all the time.
_FEWEST_CUSTOMERS, _MOST_CUSTOMERS = 12, 150
_FIRST_ANNEALINGS = 2
# Of a round's work on prospecting.
_PARTITIONING_SHARE = 0.15
# For each site: the nanoseconds of a round, and the number of leads.
_ROUND_WORK, _LEADS = 2_000_000, 12
_LEAST_GAP = 0.01
_TAGS = 1 << 16


class Course:
    """Every choice depends on counted work alone, so the clock cannot change the course.

    `advance` runs the kernels for a slice, up to an iteration, and returns the work that they did.
    """

    def __init__(
        self, run: Run, budget: Budget, haul: Haul, advance: Callable[[Haul, int], int]
    ) -> None:
        self._haul, self._advance = haul, advance
        self._random = np.random.default_rng(run.seed % 2**64)
        self._catalogue = Catalogue(run)
        self._partitioner = Partitioner(run.instance, self._catalogue, self._random)
        self._generates = _FEWEST_CUSTOMERS <= len(run.instance.customers) <= _MOST_CUSTOMERS
        if self._generates:
            with run.setting_up():
                prepare([(cover, (empty_puzzle(),))])
        # Stalling is counted in annealings, and something else is waiting for it.
        self._share = haul.scales.prospecting_share / (3 if budget.until_stalled else 1)

    def slices(self) -> Iterator[None]:
        """Do one slice at a time. None goes past the end of an iteration."""
        control = self._haul.state.control
        while True:
            iteration, work = control.iteration, 0
            while control.iteration == iteration:
                work += self._slice()
                yield
            # Columns help to lower a plan's cost, not to find a first plan or to save a vehicle.
            settled = control.episode_cost < math.inf and control.vehicle_goal == 0
            if self._generates and settled and control.iteration >= _FIRST_ANNEALINGS:
                yield from self._generate_columns(int(work * self._share))

    def _slice(self) -> int:
        state, control = self._haul.state, self._haul.state.control
        work = self._advance(self._haul, control.iteration + 1)
        if self._generates and (count := control.harvested_routes):
            tours = as_tours(as_array(state.harvest)[: control.harvested_stops], False)
            for tour, cost in zip(tours, state.harvest_costs[:count].tolist(), strict=True):
                self._catalogue.add(tour, cost)
        return work

    def _generate_columns(self, work: int) -> Iterator[None]:
        """Price the catalogue, partition, and prospect, round after round."""
        catalogue, state, progress = self._catalogue, self._haul.state, self._haul.progress
        best = state.scores[BEST]
        plan = catalogue.rows_of(as_tours(as_array(state.plans)[BEST, : best.length], False))
        rounds = 1 + work // (_ROUND_WORK * len(state.sites))
        for _ in range(rounds if plan and best.cost > 0 else 0):
            routes = len(plan) if state.rules.vehicles_first else state.control.route_limit
            prices = catalogue.prices(routes, best.cost)
            if prices is None:
                return
            effort = int(_PARTITIONING_SHARE * work / rounds)
            plan = self._partitioner.improve(plan, prices, routes, effort)
            if catalogue.costs[plan].sum() < best.cost * (1 - NOISE):
                self._make_best(plan)
            yield
            if best.cost == 0:
                return
            self._set_leads(prices)
            progress.prospecting = work // rounds
            while progress.prospecting > 0:
                self._slice()
                yield

    def _set_leads(self, prices: Prices) -> None:
        haul, catalogue, best = self._haul, self._catalogue, self._haul.state.scores[BEST]
        guests, trucks = as_array(haul.guests), as_array(haul.trucks)
        guests["worth"], trucks["worth"] = prices.sites, prices.kinds + prices.fleet
        # The surcharges of a better plan's routes come to less than the gap.
        gap = max(best.cost - prices.bound, _LEAST_GAP * best.cost)
        haul.progress.margin = margin = 1.5 * gap / best.vehicles

        # New tags in each round keep two routes from sharing a slot for long.
        guests["tag"][1:] = self._random.integers(_TAGS, size=len(guests) - 1)
        trucks["tag"] = self._random.integers(_TAGS, size=len(trucks))
        known, gains = np.flatnonzero(prices.surcharges < margin), np.zeros(_TAGS)
        tags = guests["tag"][catalogue.sites[known]].sum(axis=1)
        tags += trucks["tag"][catalogue.kinds[known]]
        gains[tags % _TAGS] = 1.001 * margin - prices.surcharges[known]
        rows = np.argsort(prices.surcharges, kind="stable")[: _LEADS * len(guests)]
        self._haul = haul._replace(leads=Leads(catalogue.sites[rows], catalogue.kinds[rows], gains))

    def _make_best(self, plan: list[int]) -> None:
        """The next annealing starts from this plan."""
        state, best = self._haul.state, self._haul.state.scores[BEST]
        as_array(state.plans)[BEST, : best.length] = [
            (site, number, tour.kind, state.sites[site].delivery, state.sites[site].pickup)
            for number, tour in enumerate(map(self._catalogue.tour, plan))
            for site in tour.nodes
        ]
        best.vehicles, best.cost = len(plan), self._catalogue.costs[plan].sum()
        state.control.best_at = state.control.iteration
        self._haul.progress.partitioned = True
