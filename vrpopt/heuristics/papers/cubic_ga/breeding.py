"""Mating, the pass of local search over the vehicles, and the fitness of a chromosome."""

import math
from typing import NamedTuple

from vrpopt.chance import Dice, below, uniform
from vrpopt.heuristics.papers.cubic_ga.grid import (
    Grid,
    flatten,
    hand_over,
    lay_out,
    overlay_row,
    overload,
    pass_on_excess,
)
from vrpopt.heuristics.papers.cubic_ga.time_axis import (
    Schedule,
    climb,
    first_late,
    time_row,
    try_nearest_neighbour,
)
from vrpopt.heuristics.papers.population import Population
from vrpopt.jit import by_reference, entry, kernel
from vrpopt.problem.matrices import Ints


class Cube(NamedTuple):
    dice: Dice
    grid: Grid
    schedule: Schedule
    population: Population
    crossover_rate: float
    vehicle_penalty: float


@kernel
def _tend_row(cube: Cube, row: int, receiver: int) -> None:
    """Improve a row. What is too heavy or stays late goes to the receiver, if that is another."""
    grid, schedule, stops = cube.grid, cube.schedule, cube.grid.stops[row]
    if receiver != row:
        pass_on_excess(grid, row, receiver)
    climb(schedule, stops, grid.sizes[row])
    late = first_late(schedule, stops, grid.sizes[row])
    while late >= 0 and receiver != row:
        hand_over(grid, row, late, receiver)
        late = first_late(schedule, stops, grid.sizes[row])
    if late < 0:
        try_nearest_neighbour(schedule, stops, grid.sizes[row])


@kernel
def _search_locally(cube: Cube) -> None:
    """The last vehicle hands on to the first once; the second time it keeps what is left."""
    grid, rows = cube.grid, len(cube.grid.sizes)
    grid.changed[rows - 1] = True
    for turn in range(2 * rows):
        row = turn % rows
        if grid.changed[row] and grid.sizes[row]:
            _tend_row(cube, row, row if turn == 2 * rows - 1 else (row + 1) % rows)
        grid.changed[row] = False


@kernel
def store(cube: Cube, member: int) -> None:
    """Write the grid and its scores to the population. Overload is penalised like lateness."""
    grid, schedule = cube.grid, cube.schedule
    fitness = unfitness = 0.0
    for row in range(len(grid.sizes)):
        size = grid.sizes[row]
        if size:
            excess = overload(grid, row)
            fitness += time_row(schedule, grid.stops[row], size) + cube.vehicle_penalty
            fitness += schedule.lateness_penalty * excess
            unfitness += schedule.lateness[size + 1] + excess
    flatten(grid, cube.population.genes[member])
    cube.population.fitness[member], cube.population.unfitness[member] = fitness, unfitness


@kernel
def _random_used_row(dice: Dice, genes: Ints) -> int:
    row = used = chosen = 0
    for at in range(1, len(genes)):
        row += genes[at - 1] == 0
        if genes[at] == 0 and genes[at - 1]:
            used += 1
            if below(dice, used) == 0:
                chosen = row
    return chosen


@entry
def develop(cube: Cube, first: int, end: int) -> None:
    """Give each of these rows of the population its local search and its scores.

    A child's row is first filled by crossover; if its parents do not cross, it stays unscored.
    """
    cube = by_reference(cube)
    dice, population, size = cube.dice, cube.population, cube.population.size
    for member in range(first, end):
        if member < size:
            lay_out(cube.grid, population.genes[member], True)
        elif uniform(dice) < cube.crossover_rate:
            parent = below(dice, size)
            donor = population.genes[(parent + 1 + below(dice, size - 1)) % size]
            lay_out(cube.grid, population.genes[parent], False)
            overlay_row(cube.grid, donor, _random_used_row(dice, donor))
        else:
            population.fitness[member] = population.unfitness[member] = math.inf
            continue
        _search_locally(cube)
        store(cube, member)
