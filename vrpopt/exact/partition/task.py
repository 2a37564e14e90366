"""What one attempt minimises, and what a plan must beat to count."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vrpopt.exact.goals import Attempt, vehicle_cap, within_vehicle_cap
from vrpopt.exact.kernels.matrix import Stops
from vrpopt.exact.network import Network
from vrpopt.exact.partition.columns import Columns, arcs_of, route_keys
from vrpopt.exact.scaling import unit_for
from vrpopt.problem.arrays import Tour, to_solution
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.problem.run import Run
from vrpopt.problem.tolerance import OPTIMALITY_GAP


class AttemptOver(Exception):  # noqa: N818
    """Unwinds an attempt that has had its time, or whose question has changed."""


class CostScale(NamedTuple):
    """A master's unit of cost, and the price of its stand-ins."""

    unit: float
    price: float


class Task:
    """Shared by all threads of an attempt. Under the goal "vehicles", each route costs 1."""

    def __init__(self, run: Run, network: Network, attempt: Attempt) -> None:
        self.run, self.attempt = run, attempt
        self.network = within_vehicle_cap(run, network)
        self.counting = attempt.goal == "vehicles"
        self.step = 1.0 if self.counting else network.cost_step
        self.fewest_routes = max(network.fewest_routes, run.vehicle_bound)
        self.most_routes = min(self.network.most_routes, network.size - 1)
        self.abandoned = False
        self.doubtful = False  # whether a route was left out that may well load
        self._cap = vehicle_cap(run)
        self._ceiling = math.inf
        self._least = 1.0 if self.counting else max(run.bound or 0.0, network.least_cost)

    @cached_property
    def costs(self) -> Floats:
        """[type, tail, head]: of waiting, only what no schedule avoids; zero for staying home."""
        network, windows = self.network, self.network.windows
        costs = network.cost.copy()
        if network.waiting_costs:
            waits = windows.earliest - (windows.latest + windows.slack)[:, None] - network.step
            costs[:, 1:, 1:] += np.multiply.outer(network.fleet.time_cost, waits[1:, 1:].clip(0))
        if self.counting:
            costs[:], costs[:, 0] = 0, 1
        costs[:, 0, 0] = 0
        return costs

    @cached_property
    def dearest_plan(self) -> float:
        """More than any plan costs, noise included, so a bound above this shows there is none."""
        network = self.network
        if self.counting:
            return self.most_routes + 1e-3
        entries = np.where(network.usable, self.costs, 0).max(axis=(0, 1))
        waiting = network.fleet.time_cost.max() * network.windows.earliest.max()
        dearest = float(entries[1:].sum() + self.most_routes * (entries[0] + waiting))
        return dearest + 1e-4 * max(dearest, self._least)

    @property
    def ceiling(self) -> float:
        """The best plan's value."""
        if (best := self.run.best) is not None:
            self._ceiling = min(self._ceiling, best.vehicles if self.counting else best.cost)
        return self._ceiling

    @property
    def worth_trying(self) -> float:
        """The most that a plan which beats the best one can cost."""
        return min(self.ceiling * (1 + 1e-8) - self.step, self.dearest_plan)

    def unit(self, bound: float) -> float:
        """The unit for HiGHS, whose tolerances are absolute: the optimum is not small in it."""
        return unit_for(max(bound, self._least), 100, 1e4)

    @property
    def first_scale(self) -> CostScale:
        """A stand-in costs what the best plan does, unless that is out of all proportion."""
        price = self.ceiling if self.ceiling < math.inf else 2 * self._least
        return CostScale(self.unit(0.0), min(max(price, self._least), 100 * self._least))

    def rounded(self, bound: float) -> float:
        """Lift a bound to the next value that a plan can have."""
        if bound > self.dearest_plan:
            return math.inf
        return math.ceil(bound - 1e-4) if self.counting else self.network.round_up(bound)

    def closes(self, bound: float) -> bool:
        """Whether a bound leaves nothing to find."""
        return self.rounded(max(bound, 0.0)) >= self.ceiling * (1 - OPTIMALITY_GAP / 2)

    def columns(self, kinds: Ints, stops: Stops) -> Columns:
        costs = self.costs[arcs_of(kinds, stops)].sum(axis=1)
        return Columns(kinds, costs, stops, route_keys(kinds, stops, self.network.reversible))

    def offer(self, tours: Iterable[Tour]) -> bool:
        """Whether these routes make a better plan than the best."""
        before = self.ceiling
        self.run.offer(to_solution(self.run.instance, tours))
        return self.ceiling < before

    @property
    def seconds_left(self) -> float:
        return self.attempt.ends - self.run.elapsed

    def is_over(self) -> bool:
        fleet_shrank = not self.counting and vehicle_cap(self.run) != self._cap
        return self.abandoned or fleet_shrank or self.seconds_left <= 0

    def checkpoint(self) -> None:
        self.run.checkpoint()
        if self.is_over():
            raise AttemptOver
