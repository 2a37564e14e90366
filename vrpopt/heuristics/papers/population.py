"""What the genetic algorithms share: a population, its survival, and the loop of generations."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from vrpopt.heuristics.papers.pace import Pace
from vrpopt.heuristics.papers.roads import Roads, route_length
from vrpopt.jit import kernel
from vrpopt.problem.arrays import Tour
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.problem.run import Stopped


class Population(NamedTuple):
    """The first `size` rows are the members, and the rest are their children.

    Lower is better for both scores, and a plan is feasible if its unfitness is zero.
    """

    genes: Ints
    fitness: Floats
    unfitness: Floats
    size: int

    @property
    def pairs(self) -> int:
        """How many pairs of children a generation has."""
        return (len(self.genes) - self.size) // 2


def new_population(
    size: int, customers: int, seed: int, start: Sequence[int], zeros: int = 0
) -> Population:
    """Random orders of the customers, each followed by `zeros`. The first is the start, if any."""
    rows = 2 * size + size % 2
    genes = np.zeros((rows, customers + zeros), dtype=np.int64)
    orders = np.tile(np.arange(1, customers + 1), (size, 1))
    genes[:size, :customers] = np.random.default_rng(seed).permuted(orders, axis=1)
    genes[0, : len(start)] = start
    return Population(genes, np.full(rows, math.inf), np.full(rows, math.inf), size)


def giant_tour(tours: Sequence[Tour]) -> list[int]:
    return [node for tour in tours for node in tour.nodes]


@kernel
def charge_route(
    roads: Roads, population: Population, row: int, number: int, first: int, end: int
) -> int:
    """Add a route, counted from 0, to a row's scores, and say where the next one begins.

    The unfitness counts the customers that no vehicle can take, or for which none is left.
    """
    if number == 0:
        population.fitness[row] = population.unfitness[row] = 0.0
    if end == first or number >= roads.vehicles:
        end = max(end, first + 1)
        population.unfitness[row] += end - first
    length = route_length(roads.distances, population.genes[row], first, end)
    population.fitness[row] += roads.fixed_cost + roads.distance_cost * length
    return end


def keep(population: Population, rows: Ints) -> None:
    """Make these rows the members."""
    for column in (population.genes, population.fitness, population.unfitness):
        column[: population.size] = column[rows]


def keep_best(population: Population, *keys: Floats) -> None:
    """Of members and children together, keep the lowest by the keys. Equals count only once."""
    ranked = np.lexsort(keys[::-1])
    scores = np.array(keys)[:, ranked]
    repeated = np.r_[False, (scores[:, 1:] == scores[:, :-1]).all(axis=0)]
    last = repeated | np.isinf(population.fitness[ranked])
    keep(population, ranked[np.argsort(last, kind="stable")][: population.size])


def evolve(
    pace: Pace,
    population: Population,
    generations: int,
    *,
    begin: Callable[[], None],
    breed: Callable[[], None],
    survive: Callable[[], None],
    tours: Callable[[int], list[Tour]],
) -> None:
    """Run the generations, and offer the plan of each feasible row that is the fittest so far."""
    offered = math.inf

    def offer_best() -> None:
        nonlocal offered
        fitness = np.where(population.unfitness == 0, population.fitness, math.inf)
        if fitness.min() < offered:
            offered = fitness.min()
            pace.offer(tours(int(fitness.argmin())))

    with suppress(Stopped):
        begin()
        offer_best()
        for _ in range(pace.allowed(generations)):
            breed()
            offer_best()
            survive()
    offer_best()  # a generation that was cut short may hold a better plan
