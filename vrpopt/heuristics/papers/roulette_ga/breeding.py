"""Zhu's crossover and mutation, and the cost of a chromosome (sections III C, E and F)."""

from typing import NamedTuple

from vrpopt.chance import Dice, uniform
from vrpopt.heuristics.papers.orders import invert, random_span
from vrpopt.heuristics.papers.population import Population, charge_route
from vrpopt.heuristics.papers.roads import Roads, drivable_end
from vrpopt.jit import by_reference, entry, kernel
from vrpopt.problem.matrices import Flags, Ints


class Colony(NamedTuple):
    dice: Dice
    roads: Roads
    population: Population
    parents: Ints  # the selected members, which mate two by two
    taken: Flags  # [node], all false between crossovers
    crossover_rate: float
    mutation_rate: float


@kernel
def cross_in_front(own: Ints, other: Ints, first: int, end: int, child: Ints, taken: Flags) -> None:
    """The other parent's stretch goes in front, and the own parent gives the remaining genes."""
    for at in range(first, end):
        child[at - first] = other[at]
        taken[other[at]] = True
    filled = end - first
    for at in range(len(own)):
        if not taken[own[at]]:
            child[filled] = own[at]
            filled += 1
        taken[own[at]] = False


@kernel
def _score(colony: Colony, row: int) -> None:
    genes = colony.population.genes[row]
    first = number = 0
    while first < len(genes):
        end = drivable_end(colony.roads, genes, first)
        first = charge_route(colony.roads, colony.population, row, number, first, end)
        number += 1


@entry
def score_members(colony: Colony, first: int, end: int) -> None:
    colony = by_reference(colony)
    for row in range(first, end):
        _score(colony, row)


@entry
def breed_pairs(colony: Colony, first: int, end: int) -> None:
    colony = by_reference(colony)
    dice, genes, size = colony.dice, colony.population.genes, colony.population.size
    for pair in range(first, end):
        low, high = random_span(dice, genes.shape[1])
        if uniform(dice) >= colony.crossover_rate:
            high = low
        for side in range(2):
            own = genes[colony.parents[(2 * pair + side) % size]]
            other = genes[colony.parents[(2 * pair + 1 - side) % size]]
            row = size + 2 * pair + side
            cross_in_front(own, other, low, high, genes[row], colony.taken)
            if uniform(dice) < colony.mutation_rate:
                left, right = random_span(dice, genes.shape[1])
                invert(genes[row], left, right)
            _score(colony, row)
