"""The `cubic-ga` method."""

from collections.abc import Sequence

import numpy as np

from vrpopt.chance import new_dice
from vrpopt.heuristics.papers.coverage import Feature
from vrpopt.heuristics.papers.cubic_ga.breeding import Cube, develop
from vrpopt.heuristics.papers.cubic_ga.grid import new_grid
from vrpopt.heuristics.papers.cubic_ga.time_axis import new_schedule
from vrpopt.heuristics.papers.pace import Pace
from vrpopt.heuristics.papers.population import evolve, keep_best, new_population
from vrpopt.heuristics.papers.roads import lenient
from vrpopt.jit import prepare
from vrpopt.papers import CubicGa
from vrpopt.problem.arrays import Tour, fleet_arrays, node_arrays
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Ints

COVERS = (Feature.WINDOWS, Feature.MIXED_FLEET, Feature.TIME_COST, Feature.VEHICLES_FIRST)
SHORTFALL = "that is neither late nor overloaded; its fitness only penalises those faults"


def compile_kernels(sample: Instance) -> None:
    prepare([(develop, (new_cube(sample, CubicGa(population=2), 0, []), 0, 0))])


def search(pace: Pace, parameters: CubicGa) -> None:
    cube = new_cube(pace.instance, parameters, pace.run.seed, pace.start)
    population, size = cube.population, parameters.population
    kinds = _row_kinds(pace.instance, pace.start)

    def breed() -> None:
        for first, end in pace.slices(size):
            develop(cube, size + first, size + end)

    evolve(
        pace,
        population,
        parameters.generations,
        begin=lambda: pace.repeat(develop, cube, size),
        breed=breed,
        survive=lambda: keep_best(population, population.fitness),
        tours=lambda member: _tours(population.genes[member], kinds),
    )


def new_cube(instance: Instance, parameters: CubicGa, seed: int, start: Sequence[Tour]) -> Cube:
    """A random member begins with every customer in its first row, which overflows to the rest."""
    kinds, customers = _row_kinds(instance, start), len(instance.customers)
    genes = [node for tour in start for node in (*tour.nodes, 0)]
    capacity = lenient(fleet_arrays(instance).capacity[kinds])
    return Cube(
        dice=new_dice(seed),
        grid=new_grid(capacity, node_arrays(instance).delivery),
        schedule=new_schedule(instance, parameters.lateness_penalty),
        population=new_population(parameters.population, customers, seed, genes, len(kinds)),
        crossover_rate=parameters.crossover_rate,
        vehicle_penalty=parameters.vehicle_penalty,
    )


def _row_kinds(instance: Instance, start: Sequence[Tour]) -> list[int]:
    """Each row's vehicle type: the start's, the counted ones by size, the unlimited in turn."""
    types, most = instance.vehicle_types, len(instance.customers)
    by_size = sorted(range(len(types)), key=lambda kind: -types[kind].capacity)
    spare = [kind for kind in by_size for _ in range(min(types[kind].count or 0, most))]
    spare += [kind for kind in by_size if types[kind].count is None] * most
    for tour in start:
        spare.remove(tour.kind)
    return [*(tour.kind for tour in start), *spare][: instance.fleet_size]


def _tours(genes: Ints, kinds: list[int]) -> list[Tour]:
    rows = np.split(genes, np.flatnonzero(genes == 0)[:-1] + 1)
    tours = (Tour(kind, tuple(row[:-1].tolist())) for kind, row in zip(kinds, rows, strict=True))
    return [tour for tour in tours if tour.nodes]
