"""`ga` with loading: a small population, whose children are improved by annealing."""

import math

from vrpopt.heuristics.crossover import cross
from vrpopt.heuristics.loaded.rebuilding import begin_annealing, propose_rebuild
from vrpopt.heuristics.loaded.state import Haul
from vrpopt.heuristics.plans import load, store
from vrpopt.heuristics.population import Population, admit, select_parent
from vrpopt.heuristics.routes import clear
from vrpopt.heuristics.state import BEST, CURRENT, NONE
from vrpopt.jit import kernel

POPULATION = 6
_FOUNDERS = 4
# Temperatures, in short legs.
_FOUNDER_HEAT, _CHILD_HEAT, _PARTITIONED_HEAT, _LAST_HEAT = 1.0, 0.5, 0.25, 0.1


@kernel
def _conceive(haul: Haul, population: Population) -> None:
    """Take a founder or a child in hand, and plan its annealing."""
    state, progress, control = haul.state, haul.progress, haul.state.control
    age, members = control.iteration - control.episode_began, 0
    for row in range(len(population.members)):
        population.members[row].alive &= age > 0
        members += population.members[row].alive
    # A search that has no plan yet goes on, with what it has learnt of the customers.
    lost = age > 0 and members == 0
    begin_annealing(haul, haul.scales.steps, control.iteration - control.improved_at, not lost)
    if lost:
        return
    progress.heat = _CHILD_HEAT
    if progress.partitioned or (age == 0 and control.seeded):
        load(state, BEST, False)
        progress.heat = _PARTITIONED_HEAT if progress.partitioned else _CHILD_HEAT
        progress.partitioned = False
    elif members < _FOUNDERS and (progress.found or age == 0):
        clear(state)
        progress.heat = _FOUNDER_HEAT
    else:
        cross(state, population, select_parent(state, population), select_parent(state, population))


@kernel
def begin_child_step(haul: Haul, population: Population) -> tuple[int, float]:
    """Change the plan in hand. Returns the time before that, and the most that it may cost."""
    progress, since = haul.progress, haul.state.control.clock
    if progress.step == 0:
        _conceive(haul, population)
        progress.found = False
        return NONE, math.inf
    heat = progress.heat * (_LAST_HEAT / progress.heat) ** (progress.step / progress.steps)
    return since, propose_rebuild(haul, heat * haul.scales.temperature)


@kernel
def end_child_step(haul: Haul, population: Population, last: bool) -> None:
    """The child is the best plan that its annealing meets."""
    state, progress, score = haul.state, haul.progress, haul.score
    if score.feasible and (not progress.found or score.cost < state.scores[CURRENT].cost):
        store(state, CURRENT)
        progress.found = True
    if last and progress.found:
        load(state, CURRENT, False)
        admit(state, population)
