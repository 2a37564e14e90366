"""The `three-phase` method, up to its set partitioning, for which it fills the run's pool."""

import math
import sys
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from vrpopt.chance import new_dice
from vrpopt.heuristics.papers.boxes import boxes_of, placements_of, stowage_of
from vrpopt.heuristics.papers.coverage import Feature
from vrpopt.heuristics.papers.pace import Pace
from vrpopt.heuristics.papers.roads import roads_of, route_length
from vrpopt.heuristics.papers.three_phase.loading import load, mutate_until_loaded, new_loader
from vrpopt.heuristics.papers.three_phase.routing import shortest_routes
from vrpopt.heuristics.papers.three_phase.zoning import grow_zone, new_zoning
from vrpopt.heuristics.papers.two_opt import improve, new_rivals
from vrpopt.jit import prepare
from vrpopt.packing.packer import packer_of
from vrpopt.papers import ThreePhase
from vrpopt.problem.arrays import Tour
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Loading
from vrpopt.records import as_array

COVERS = (Feature.BOXES, Feature.RECTANGLES, Feature.MAX_DISTANCE)
SHORTFALL = "that the fleet can load and drive"

# The share of the hold that a zone may fill moves by this with each zone that loads or fails.
_ROOM_STEP = 0.01
_FIRST_ROOM = 0.75
# A search has stalled once its best plan has stood for so many plans.
_PATIENCE = 500
# The memory of zones is cleared at this size.
_MOST_ZONES = 200_000


class Served(NamedTuple):
    tour: Tour
    cost: float


def compile_kernels(sample: Instance) -> None:
    dice, roads = new_dice(0), roads_of(sample)
    loader = new_loader(dice, boxes_of(sample, None), Loading())
    prepare(
        [
            (grow_zone, (new_zoning(dice, roads, np.zeros(2)), 0.0, 0)),
            (improve, (new_rivals(dice, roads.distances, [1], 1), 0, 0)),
            (mutate_until_loaded, (loader, 0, 0)),
        ]
    )


def search(pace: Pace, parameters: ThreePhase) -> None:
    """Each iteration makes a whole plan anew."""
    decomposition = _Decomposition(pace, parameters)
    least, improved_at = math.inf, 0
    for iteration in range(pace.allowed(sys.maxsize)):
        if pace.budget.until_stalled and iteration - improved_at >= _PATIENCE:
            return
        plan = decomposition.make_plan()
        if plan and (cost := sum(route.cost for route in plan)) < least:
            least, improved_at = cost, iteration
            pace.offer(route.tour for route in plan)


class _Decomposition:
    def __init__(self, pace: Pace, parameters: ThreePhase) -> None:
        instance, seed = pace.instance, pace.run.seed
        self._pace, self._parameters = pace, parameters
        self._dice, self._random = new_dice(seed), Random(seed)
        self._roads = roads_of(instance)
        self._stowage = stowage = stowage_of(instance)
        self._packer = None if stowage is None else packer_of(pace.run)
        rules = Loading() if stowage is None else stowage.rules
        self._loader = new_loader(self._dice, boxes_of(instance, stowage), rules)
        none = np.zeros(len(instance.ids))
        volumes = none if stowage is None else stowage.volumes / stowage.rooms[0]
        self._zoning = new_zoning(self._dice, self._roads, volumes)
        self._room = _FIRST_ROOM
        self._known: dict[frozenset[int], Served | None] = {}
        for tour in pace.start:
            length = route_length(self._roads.distances, np.array(tour.nodes), 0, len(tour.nodes))
            self._known[frozenset(tour.nodes)] = self._keep(tour, length)

    def make_plan(self) -> list[Served] | None:
        """None if a customer cannot be served alone, or the zones outnumber the vehicles."""
        self._pace.checkpoint()
        zoning, plan = self._zoning, []
        zoning.unserved[1:] = True
        # Passing over few customers makes compact zones, and passing over many makes full ones.
        skips = self._random.choice((0, 1, 3, len(zoning.zone)))
        while size := grow_zone(zoning, self._room, skips):
            zone = zoning.zone[:size].tolist()
            served = self._serve(zone)
            self._room = min(1.0, self._room + (_ROOM_STEP if served else -_ROOM_STEP))
            while served is None:
                zone.pop()
                if not zone:
                    return None
                served = self._serve(zone)
            zoning.unserved[zone] = False
            plan.append(served)
        return plan if len(plan) <= self._roads.vehicles else None

    def _serve(self, zone: Sequence[int]) -> Served | None:
        members = frozenset(zone)
        # No plan can do without a customer, so one that fails alone is always tried again.
        if members not in self._known or (len(zone) == 1 and self._known[members] is None):
            if len(self._known) >= _MOST_ZONES:
                self._known.clear()
            self._known[members] = self._route_and_load(zone)
        return self._known[members]

    def _route_and_load(self, zone: Sequence[int]) -> Served | None:
        pace, stowage, parameters = self._pace, self._stowage, self._parameters
        pace.checkpoint()
        ordered = stowage is not None and stowage.rules.lifo != "none"
        count = parameters.routes_per_zone if ordered else 1
        for nodes, length in shortest_routes(pace, self._dice, self._roads.distances, zone, count):
            if length > self._roads.max_distance:
                break
            if stowage is None:
                return self._keep(Tour(0, nodes), length)
            if load(pace, self._loader, nodes, ordered, parameters.packing_iterations):
                hold = self._loader.hold
                placements = placements_of(stowage, hold.boxes, nodes, as_array(hold.pieces))
                return self._keep(Tour(0, nodes, placements=placements), length)
        return None

    def _keep(self, tour: Tour, length: float) -> Served:
        cost = self._roads.fixed_cost + self._roads.distance_cost * length
        self._pace.run.pool.add(Tour(0, tour.nodes), cost)
        if self._packer is not None:
            self._packer.remember(0, tour.nodes, tour.placements or ())
        return Served(tour, cost)
