"""Tournaments, mutation, replacement, and the cutting of a chromosome into loaded routes."""

from typing import NamedTuple

from vrpopt.chance import Dice, below, uniform
from vrpopt.heuristics.papers.chc_ga.bottom_left import Floor, loadable_end
from vrpopt.heuristics.papers.chc_ga.greedy_crossover import Crossing, cross
from vrpopt.heuristics.papers.orders import copy_order, random_span, swap
from vrpopt.heuristics.papers.population import Population, charge_route
from vrpopt.heuristics.papers.roads import Roads, drivable_end
from vrpopt.jit import by_reference, entry, inlined, kernel


class Brood(NamedTuple):
    dice: Dice
    roads: Roads
    floor: Floor
    crossing: Crossing
    population: Population
    two_point: bool
    replaces_worst: bool
    mutation_rate: float


@inlined
def _worse(population: Population, row: int, other: int) -> bool:
    if population.unfitness[row] != population.unfitness[other]:
        return bool(population.unfitness[row] > population.unfitness[other])
    return bool(population.fitness[row] > population.fitness[other])


@kernel
def _tournament(brood: Brood) -> int:
    population = brood.population
    one, other = below(brood.dice, population.size), below(brood.dice, population.size)
    return other if _worse(population, one, other) else one


@kernel
def replace_worst(population: Population, child: int) -> None:
    """The child takes the worst member's place even if it is worse, unless it has an equal."""
    worst = 0
    for row in range(population.size):
        if not (_worse(population, row, child) or _worse(population, child, row)):
            return
        if _worse(population, row, worst):
            worst = row
    copy_order(population.genes[child], population.genes[worst], population.genes.shape[1])
    population.fitness[worst] = population.fitness[child]
    population.unfitness[worst] = population.unfitness[child]


@kernel
def _route_end(brood: Brood, row: int, first: int) -> int:
    genes = brood.population.genes[row]
    return loadable_end(brood.floor, genes, first, drivable_end(brood.roads, genes, first))


@kernel
def _score(brood: Brood, row: int) -> None:
    first = number = 0
    while first < brood.population.genes.shape[1]:
        end = _route_end(brood, row, first)
        first = charge_route(brood.roads, brood.population, row, number, first, end)
        number += 1


@entry
def load_route(brood: Brood, row: int, first: int) -> int:
    """The end of the route that begins at a gene. Its items are left on the floor."""
    return _route_end(by_reference(brood), row, first)


@entry
def score_members(brood: Brood, first: int, end: int) -> None:
    brood = by_reference(brood)
    for row in range(first, end):
        _score(brood, row)


@entry
def breed_pairs(brood: Brood, first: int, end: int) -> None:
    brood = by_reference(brood)
    dice, population = brood.dice, brood.population
    genes, count = population.genes, population.genes.shape[1]
    for pair in range(first, end):
        parents, eldest = (_tournament(brood), _tournament(brood)), population.size + 2 * pair
        low, high = random_span(dice, count) if brood.two_point else (below(dice, count), count)
        for side in range(2):
            own, other = genes[parents[side]], genes[parents[1 - side]]
            cross(brood.crossing, own, other, max(low, 1), high, genes[eldest + side])
            if uniform(dice) < brood.mutation_rate:
                swap(genes[eldest + side], below(dice, count), below(dice, count))
            _score(brood, eldest + side)
        for side in range(2 if brood.replaces_worst else 0):
            replace_worst(population, eldest + side)
