"""The `roulette-ga` method."""

from collections.abc import Sequence

import numpy as np

from vrpopt.chance import Dice, new_dice
from vrpopt.heuristics.papers.coverage import Feature
from vrpopt.heuristics.papers.pace import Pace
from vrpopt.heuristics.papers.population import evolve, giant_tour, keep, new_population
from vrpopt.heuristics.papers.roads import drivable_end, roads_of
from vrpopt.heuristics.papers.roulette_ga.breeding import Colony, breed_pairs, score_members
from vrpopt.heuristics.papers.wheel import new_wheel, play, select
from vrpopt.jit import prepare
from vrpopt.papers import RouletteGa
from vrpopt.problem.arrays import Tour
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats, Ints

COVERS = (Feature.PICKUPS, Feature.MAX_DISTANCE)
SHORTFALL = "that the fleet can drive"


def compile_kernels(sample: Instance) -> None:
    colony = _new_colony(sample, RouletteGa(population=2), 0, [])
    wheel = new_wheel(colony.dice, np.ones(1), 1, 1)
    prepare([(score_members, (colony, 0, 0)), (breed_pairs, (colony, 0, 0)), (play, (wheel, 0, 0))])


def search(pace: Pace, parameters: RouletteGa) -> None:
    colony = _new_colony(pace.instance, parameters, pace.run.seed, pace.start)
    population, size = colony.population, parameters.population
    choose = select_improved if parameters.variant == "improved" else select

    def breed() -> None:
        colony.parents[:] = choose(pace, colony.dice, population.fitness[:size], size)
        pace.repeat(breed_pairs, colony, population.pairs)

    evolve(
        pace,
        population,
        parameters.generations,
        begin=lambda: pace.repeat(score_members, colony, size),
        breed=breed,
        survive=lambda: keep(population, np.arange(size, 2 * size)),
        tours=lambda row: _tours(colony, row),
    )


def select_improved(pace: Pace, dice: Dice, costs: Floats, rounds: int) -> Ints:
    """Section III D: one spin a member in each round; then the best replaces the worst winner."""
    winners = select(pace, dice, costs, rounds, spins=len(costs))
    winners[costs[winners].argmax()] = costs.argmin()
    return winners


def _new_colony(
    instance: Instance, parameters: RouletteGa, seed: int, start: Sequence[Tour]
) -> Colony:
    size, customers = parameters.population, len(instance.customers)
    return Colony(
        dice=new_dice(seed),
        roads=roads_of(instance),
        population=new_population(size, customers, seed, giant_tour(start)),
        parents=np.zeros(size, dtype=np.int64),
        taken=np.zeros(customers + 1, dtype=bool),
        crossover_rate=parameters.crossover_rate,
        mutation_rate=parameters.mutation_rate,
    )


def _tours(colony: Colony, row: int) -> list[Tour]:
    genes, tours, first = colony.population.genes[row], [], 0
    while first < len(genes):
        end = drivable_end(colony.roads, genes, first)
        tours.append(Tour(0, tuple(genes[first:end].tolist())))
        first = end
    return tours
