"""The `chc-ga` method."""

from collections.abc import Sequence

import numpy as np

from vrpopt.chance import new_dice
from vrpopt.heuristics.papers.boxes import boxes_of, placements_of, stowage_of
from vrpopt.heuristics.papers.chc_ga.bottom_left import new_floor
from vrpopt.heuristics.papers.chc_ga.breeding import Brood, breed_pairs, load_route, score_members
from vrpopt.heuristics.papers.chc_ga.greedy_crossover import new_crossing
from vrpopt.heuristics.papers.coverage import Feature
from vrpopt.heuristics.papers.pace import Pace
from vrpopt.heuristics.papers.population import evolve, giant_tour, keep, keep_best, new_population
from vrpopt.heuristics.papers.roads import roads_of
from vrpopt.heuristics.papers.wheel import new_wheel, play, select
from vrpopt.jit import prepare
from vrpopt.packing.cargo import Stowage
from vrpopt.papers import ChcGa, Survival
from vrpopt.problem.arrays import Tour
from vrpopt.problem.instance import Instance
from vrpopt.records import as_array

COVERS = (Feature.RECTANGLES, Feature.PICKUPS, Feature.MAX_DISTANCE)
SHORTFALL = "that the fleet can load and drive; its paper assumes that vehicles never run out"


def compile_kernels(sample: Instance) -> None:
    brood = _new_brood(sample, None, ChcGa(population=2), 0, [])
    calls = [(work, (brood, 0, 0)) for work in (score_members, breed_pairs, load_route)]
    prepare([*calls, (play, (new_wheel(brood.dice, np.ones(1), 1, 1), 0, 0))])


def search(pace: Pace, parameters: ChcGa) -> None:
    stowage = stowage_of(pace.instance)
    brood = _new_brood(pace.instance, stowage, parameters, pace.run.seed, pace.start)
    population, survival = brood.population, _survival(parameters)

    def survive() -> None:
        if survival == "chc":
            keep_best(population, population.unfitness, population.fitness)
        elif survival == "roulette":
            keep(population, select(pace, brood.dice, population.fitness, population.size))

    evolve(
        pace,
        population,
        parameters.generations,
        begin=lambda: pace.repeat(score_members, brood, population.size),
        breed=lambda: pace.repeat(breed_pairs, brood, population.pairs),
        survive=survive,
        tours=lambda row: _tours(brood, stowage, row),
    )


def _survival(parameters: ChcGa) -> Survival:
    return parameters.survival or (
        "chc" if parameters.crossover == "one-point" else "replace-worst"
    )


def _new_brood(
    instance: Instance, stowage: Stowage | None, parameters: ChcGa, seed: int, start: Sequence[Tour]
) -> Brood:
    dice, roads, customers = new_dice(seed), roads_of(instance), len(instance.customers)
    sequential = stowage is not None and stowage.rules.lifo != "none"
    return Brood(
        dice=dice,
        roads=roads,
        floor=new_floor(boxes_of(instance, stowage), sequential, parameters.packing_orders),
        crossing=new_crossing(dice, roads.distances),
        population=new_population(parameters.population, customers, seed, giant_tour(start)),
        two_point=parameters.crossover == "two-point",
        replaces_worst=_survival(parameters) == "replace-worst",
        mutation_rate=parameters.mutation_rate,
    )


def _tours(brood: Brood, stowage: Stowage | None, row: int) -> list[Tour]:
    genes, boxes, tours, first = brood.population.genes[row], brood.floor.boxes, [], 0
    while first < len(genes):
        end = load_route(brood, row, first)
        tour = Tour(0, tuple(genes[first:end].tolist()))
        if stowage is not None:
            pieces = as_array(brood.floor.load).copy()
            if not stowage.collects:  # the mirror image has the first customer at the door
                pieces["x"] = boxes.length - pieces["x"] - pieces["length"]
            tour = tour._replace(placements=placements_of(stowage, boxes, tour.nodes, pieces))
        tours.append(tour)
        first = end
    return tours
