"""Set a search with loading up, and connect it to the run's packer."""

from functools import lru_cache

import numpy as np

from vrpopt.heuristics.driver import Driver
from vrpopt.heuristics.loaded import state as layout
from vrpopt.heuristics.loaded.course import Course
from vrpopt.heuristics.loaded.routes import room_for_a_step
from vrpopt.heuristics.loaded.search import advance_loaded, walk_loaded
from vrpopt.heuristics.loaded.state import Haul, Leads, Scales
from vrpopt.heuristics.population import new_population
from vrpopt.heuristics.setup import typical
from vrpopt.heuristics.state import NONE, Score, State
from vrpopt.jit import prepare
from vrpopt.packing.cargo import Stowage
from vrpopt.packing.fast.state import Bay
from vrpopt.packing.packer import packer_of
from vrpopt.problem.arrays import Tour, fleet_arrays
from vrpopt.problem.limits import is_large
from vrpopt.problem.run import Budget, Run
from vrpopt.records import record, table

# A first guess at the fill at which half of the routes load.
_USUAL_FLOOR_FILL, _USUAL_HOLD_FILL = 0.85, 0.6
_NEAR = 5
# At the usual prices, one of thousands of customers would always be absent, or break a rule.
_LARGE_PRICE_FACTOR, _LARGE_PENALTY_FACTOR = 100.0, 10_000.0


def build_haul(state: State, stowage: Stowage, bay: Bay) -> Haul:
    instance, volumes = stowage.instance, stowage.volumes
    fleet, sites = fleet_arrays(instance), len(state.sites)
    rate = typical(fleet.distance_cost + fleet.time_cost * state.rules.least_pace)
    near = np.take_along_axis(instance.distances, state.neighbours[:, :_NEAR], axis=1)
    # An absence starts at a part of what a route of its own would cost, unless that is forbidden.
    usual = state.first_penalty.stops
    alone = rate * (instance.distances[0] + instance.distances[:, 0]) + fleet.fixed_cost.max()
    prices = np.clip(0.3 * alone, usual, 1e6 * usual) * (1 + volumes / typical(volumes))
    if large := is_large(instance.customers):
        prices *= _LARGE_PRICE_FACTOR
        first = state.first_penalty
        for rule in ("load", "time", "distance", "stops"):
            setattr(first, rule, _LARGE_PENALTY_FACTOR * getattr(first, rule))
    return Haul(
        state=state,
        bay=bay,
        scales=Scales(
            collects=stowage.collects,
            usual_fill=_USUAL_FLOOR_FILL if stowage.flat else _USUAL_HOLD_FILL,
            temperature=rate * typical(near),
            steps=min(100, 3 * sites) * sites,
            returning=100 if large else 10,
            first_orders=16 if stowage.flat else 6,
            packing_share=0.25 if stowage.flat else 0.75,
            prospecting_share=1.0 if stowage.flat else 3.0,
            pace=1 / min(sites, 100),
            step_work=8000 + 350 * sites,
        ),
        fills=np.where(stowage.takes, volumes / stowage.rooms[:, None], np.inf),
        friction=np.zeros((sites, sites), np.float32),
        guests=table(layout.Guest, sites, price=prices, first_price=prices),
        trucks=table(layout.Truck, len(state.kinds)),
        kept=table(layout.KeptRoute, len(state.routes), kind=NONE),
        progress=record(layout.Progress),
        score=record(Score),
        order=np.zeros(sites, np.int64),
        leads=Leads(np.zeros((0, 1), np.int32), np.zeros(0, np.int64), np.zeros(1)),
    )


def loaded_driver(run: Run, budget: Budget, state: State, members: int) -> Driver:
    """A driver for `ga` with so many members, or with none for `tabu`."""
    packer = packer_of(run)
    fast, stowage = packer.fast, packer.stowage
    haul = build_haul(state, stowage, fast.bay)
    population = new_population(state, members)

    def with_room(haul: Haul) -> Haul:
        fast.make_room(*room_for_a_step(haul))
        return haul._replace(bay=fast.bay)

    def evolve(haul: Haul, until: int) -> int:
        began = fast.bay.control.work
        advance_loaded(with_room(haul), population, until)
        return int(fast.bay.control.work - began)

    def walk(until: int) -> None:
        walk_loaded(with_room(haul), until)

    @lru_cache(maxsize=4 * len(state.routes))
    def with_placements(tour: Tour) -> Tour:
        unloading = stowage.unloading(tour.nodes)
        spots = fast.pack(tour.kind, unloading, 0)
        assert spots is not None
        return tour._replace(placements=stowage.placements(unloading, spots))

    if members:
        slices = Course(run, budget, haul, evolve).slices()
        return Driver(run, budget, state, lambda _: next(slices), with_placements)
    with run.setting_up():
        prepare([(walk_loaded, (haul, 0))])
    return Driver(run, budget, state, walk, with_placements)
