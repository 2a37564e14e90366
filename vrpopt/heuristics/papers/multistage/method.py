"""The `multistage` method."""

import math

import numpy as np

from vrpopt.chance import new_dice
from vrpopt.heuristics.papers.coverage import Feature
from vrpopt.heuristics.papers.multistage.assignment import Assignment, ldflrc
from vrpopt.heuristics.papers.multistage.tabu import advance, best_routes, new_walk
from vrpopt.heuristics.papers.pace import Pace
from vrpopt.heuristics.papers.roads import Roads, roads_of
from vrpopt.heuristics.papers.two_opt import improve, new_rivals, two_opt
from vrpopt.jit import prepare
from vrpopt.papers import Multistage
from vrpopt.problem.arrays import Tour, node_arrays
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats

COVERS = (Feature.OVERSIZE, Feature.VEHICLES_FIRST)
SHORTFALL = "within the fleet; its assignment does not always find the fewest vehicles"


def compile_kernels(sample: Instance) -> None:
    roads = roads_of(sample)
    rivals = new_rivals(new_dice(0), roads.distances, [1], 1)
    walk = new_walk(roads.distances, roads.delivery, roads.capacity, [[1]], 0)
    prepare([(improve, (rivals, 0, 0)), (advance, (walk, 0, 0))])


def search(pace: Pace, parameters: Multistage) -> None:
    instance, run = pace.instance, pace.run
    roads, dice = roads_of(instance), new_dice(run.seed)

    run.enter("assignment")
    settled, routes, demand = _from_start(pace) if pace.start else ldflrc(instance)

    def offer(routes: list[list[int]]) -> None:
        tours = (Tour(0, tuple(route), tuple(demand[route].tolist())) for route in routes)
        pace.offer([*settled, *tours])

    offer(routes)

    run.enter("2-opt")
    try:
        for number, route in enumerate(routes):
            rivals = new_rivals(dice, roads.distances, route, parameters.two_opt_starts)
            routes[number] = two_opt(pace, rivals, parameters.two_opt_iterations)
    finally:
        offer(routes)

    run.enter("tabu search")
    too_many = len(settled) + len(routes) > roads.vehicles
    arcs = _arc_costs(roads, vehicles_first=too_many or instance.objective == "vehicles-first")
    walk, offered = new_walk(arcs, demand, roads.capacity, routes, parameters.tabu_length), math.inf
    for first, end in pace.slices(pace.allowed(parameters.tabu_iterations)):
        advance(walk, first, end)
        if walk.ledger.best_cost < offered:
            offered = walk.ledger.best_cost
            offer(best_routes(walk))


def _from_start(pace: Pace) -> Assignment:
    """A start replaces the first stage. Its routes that share a customer stay as they are."""
    nodes = node_arrays(pace.instance)
    assignment = Assignment([], [], nodes.delivery)
    for tour in pace.start:
        if nodes.splittable[list(tour.nodes)].any():
            assignment.settled.append(tour)
        else:
            assignment.routes.append(list(tour.nodes))
    return assignment


def _arc_costs(roads: Roads, *, vehicles_first: bool) -> Floats:
    arcs = roads.distance_cost * roads.distances
    dearer_than_any_plan = 2 * len(arcs) * arcs.max() or 1.0
    arcs[0] += dearer_than_any_plan if vehicles_first else roads.fixed_cost
    np.fill_diagonal(arcs, 0.0)
    return arcs
