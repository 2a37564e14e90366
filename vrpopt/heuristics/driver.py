"""Run a compiled search in short slices, between which Python watches the clock."""

import math
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from vrpopt.background import run_watched
from vrpopt.heuristics.setup import build_state, fewest_vehicles
from vrpopt.heuristics.state import BEST, State
from vrpopt.problem.arrays import Tour, node_arrays, to_solution, to_tours
from vrpopt.problem.instance import Instance
from vrpopt.problem.limits import is_large
from vrpopt.problem.run import Budget, Run
from vrpopt.records import as_array

_SLICE_SECONDS = 0.015
# Improved plans wait for the checker, so that it keeps to this share of the time.
_CHECKING_SHARE = 0.05
# The first attempt to do without a vehicle gets at most this many iterations.
_FIRST_REDUCTION_EFFORT = 1000
# A search has stalled once its best plan has stood for this many times the first patience.
_STALLED_EPISODES = 4


def fleet_is_usable(instance: Instance) -> bool:
    """False if there is no vehicle, or more must drive than there are customers to visit."""
    if instance.exact_fleet and not any(map(instance.may_split, instance.customers)):
        return 0 < (instance.fleet_size or 0) <= len(instance.customers)
    return instance.fleet_size != 0


def starting_state(run: Run, members: int = 0, stream: int = 0) -> State:
    """A search state whose best plan is the run's, if it has one, with its own random `stream`."""
    instance, best, seed = run.instance, run.best, run.seed + (stream << 48)
    if best is None:
        return build_state(instance, seed, members=members)
    nodes, stops = node_arrays(instance), []
    for number, tour in enumerate(to_tours(instance, best.solution)):
        for site, *amounts in zip(
            tour.nodes, tour.deliveries or (), tour.pickups or (), strict=True
        ):
            whole = nodes.delivery[site], nodes.pickup[site]
            stops.append((site, number, tour.kind, *(amounts if nodes.splittable[site] else whole)))
    visits = np.bincount([stop[0] for stop in stops])
    state = build_state(instance, seed, start_visits=visits, members=members)
    as_array(state.plans)[BEST, : len(stops)] = stops
    score = state.scores[BEST]
    score.length, score.vehicles = len(stops), best.vehicles
    score.cost, score.feasible = best.cost, True
    return state


def as_tours(stops: Any, with_amounts: bool) -> list[Tour]:
    """The routes in an array of `Stop` records."""
    starts = np.flatnonzero(np.diff(stops["route"], prepend=-1))
    spans = zip(stops["kind"][starts].tolist(), pairwise([*starts.tolist(), None]), strict=True)
    sites = tuple(stops["site"].tolist())
    if not with_amounts:
        return [Tour(kind, sites[first:end]) for kind, (first, end) in spans]
    deliveries, pickups = tuple(stops["delivery"].tolist()), tuple(stops["pickup"].tolist())
    return [
        Tour(kind, sites[first:end], deliveries[first:end], pickups[first:end])
        for kind, (first, end) in spans
    ]


class Driver:
    """Cuts a search into episodes and slices. `advance` runs it up to an iteration count.

    Episodes end on iteration counts alone, so the clock never changes the course of a search.
    `advance` may return early. With items, `with_placements` completes the routes on offer.
    """

    def __init__(
        self,
        run: Run,
        budget: Budget,
        state: State,
        advance: Callable[[int], None],
        with_placements: Callable[[Tour], Tour] | None = None,
    ) -> None:
        self._run, self._state, self._advance = run, state, advance
        self._until_stalled = budget.until_stalled
        self._deadline = run.elapsed + budget.seconds
        self._last_iteration = math.inf if budget.iterations is None else budget.iterations
        self._slice = 1
        self._with_placements = with_placements
        self._offered = self._record()
        self._next_offer = 0.0
        self._large = is_large(run.instance.customers)
        self._checking_seconds = 0.0  # kept free for the last plan, where that takes long

    def search(self, patience: int, islands: int = 1) -> None:
        """Restart when an episode has gone `patience` iterations without improving.

        So many `islands` share the effort that shows a stall.
        """
        self._run_episodes(patience, _STALLED_EPISODES * patience // islands)
        self._offer()

    def cancel(self) -> None:
        """End the search after its present slice. Any thread may call this."""
        self._deadline = -math.inf

    def _run_episodes(self, patience: int, stall: int) -> None:
        state, best = self._state, self._state.scores[BEST]
        routes, fewest = len(state.routes), fewest_vehicles(self._run.instance)
        effort, seeded = min(patience, _FIRST_REDUCTION_EFFORT), True
        while not self._spent():
            if state.rules.vehicles_first:
                # A fleet cut by one vehicle at a time spares the penalties a huge fixed cost.
                self._episode(routes, patience, goal=routes)
                while best.feasible and best.vehicles > max(fewest, self._run.vehicle_bound):
                    routes = best.vehicles - 1
                    self._episode(routes, effort, goal=routes)
                    if best.vehicles > routes:
                        break
                routes = best.vehicles if best.feasible else routes
                effort *= 2
            self._episode(routes, patience, seeded=seeded)
            if self._until_stalled and state.control.iteration - state.control.best_at >= stall:
                return
            patience += patience // 4
            # A tight fleet makes feasible plans too hard to find anew.
            seeded = state.rules.vehicles_first

    def _spent(self) -> bool:
        return self._state.control.iteration >= self._last_iteration or self._out_of_time()

    def _out_of_time(self) -> bool:
        run = self._run
        left = min(run.remaining, self._deadline - run.elapsed)
        return run.should_stop() or left <= self._checking_seconds

    def _episode(self, routes: int, patience: int, *, goal: int = 0, seeded: bool = True) -> None:
        """Search with at most `routes` routes, until stalled or down to `goal` vehicles."""
        control, best = self._state.control, self._state.scores[BEST]
        control.route_limit, control.vehicle_goal = routes, goal
        control.episode_began = control.improved_at = control.iteration
        control.episode_cost, control.seeded = math.inf, seeded and best.feasible
        # The last episode may have driven the penalties up on a fleet that was too small.
        penalty, first = self._state.penalty, self._state.first_penalty
        penalty.load, penalty.time = first.load, first.time
        penalty.distance, penalty.stops = first.distance, first.stops
        self._slice = 1
        while not self._spent() and not (best.feasible and best.vehicles <= goal):
            end = min(control.improved_at + patience, self._last_iteration)
            if control.iteration >= end:
                return
            self._run_slice(int(min(end, control.iteration + self._slice)))
            self._publish()

    def _run_slice(self, until: int) -> None:
        control = self._state.control
        first, began = control.iteration, time.perf_counter()
        if self._large:  # a single descent can take seconds
            control.halted = False
            halt = partial(setattr, control, "halted", True)
            run_watched(partial(self._advance, until), self._out_of_time, halt)
        else:
            self._advance(until)
        rate = (control.iteration - first) / max(time.perf_counter() - began, 1e-6)
        self._slice = max(1, min(4 * self._slice, int(rate * _SLICE_SECONDS)))

    def _record(self) -> tuple[int, float]:
        best = self._state.scores[BEST]
        return best.vehicles, best.cost

    def _offer(self) -> None:
        state, run, began = self._state, self._run, time.perf_counter()
        if self._record() == self._offered:
            return
        self._offered = self._record()
        stops = as_array(state.plans)[BEST, : state.scores[BEST].length]
        tours = as_tours(stops, state.rules.splitting)
        if self._with_placements is not None:
            tours = list(map(self._with_placements, tours))
        run.offer(to_solution(run.instance, tours))
        seconds = time.perf_counter() - began
        self._next_offer = began + seconds / _CHECKING_SHARE
        self._checking_seconds = seconds if self._large else 0.0

    def _publish(self) -> None:
        state, control, run = self._state, self._state.control, self._run
        if time.perf_counter() >= self._next_offer:
            self._offer()
        if control.harvested_routes and not self._large:  # nothing would use so large a pool
            stops = as_array(state.harvest)[: control.harvested_stops]
            costs = state.harvest_costs[: control.harvested_routes].tolist()
            for tour, cost in zip(as_tours(stops, state.rules.splitting), costs, strict=True):
                run.pool.add(tour, cost)
        control.harvested_routes = control.harvested_stops = 0
