"""`ga`: a hybrid genetic search (Vidal and others, 2012; Vidal, 2022)."""

import math

from vrpopt.chance import uniform
from vrpopt.heuristics.crossover import cross
from vrpopt.heuristics.descent import descend
from vrpopt.heuristics.plans import load, measure, take_note
from vrpopt.heuristics.population import (
    Population,
    admit,
    select_parent,
)
from vrpopt.heuristics.pricing import adapt_penalties
from vrpopt.heuristics.rebuilding import recreate, ruin
from vrpopt.heuristics.routes import clear
from vrpopt.heuristics.state import BEST, CURRENT, NOISE, State
from vrpopt.jit import kernel

_FOUNDERS = 30
# Given a start, one founder in so many descends from it.
_FOUNDERS_PER_SEED = 5
# Beyond this size a growing share of the iterations polishes the best plan, which costs
# a small part of what crossing two unlike parents does.
_CROSSING_SITES = 120
_MUTATION_CHANCE = 0.5
_REPAIR_CHANCE = 0.5
_REPAIR_FACTOR = 10.0
# These balance when two children in five keep a rule.
_PENALTY_RISE, _PENALTY_FALL = 1.02, 0.97
# Until an episode's first feasible plan.
_URGENT_RISE, _URGENT_REPAIRS = 1.3, 3


@kernel
def _conceive(state: State, population: Population) -> None:
    """Take a new plan in hand: a founder early in an episode, and later a child."""
    control = state.control
    age = control.iteration - control.episode_began
    if age == 0:
        for row in range(len(population.members)):
            population.members[row].alive = False
    if age >= _FOUNDERS:
        cross(state, population, select_parent(state, population), select_parent(state, population))
        if uniform(state) < _MUTATION_CHANCE:
            ruin(state)
    elif control.seeded and age % _FOUNDERS_PER_SEED == 0:
        load(state, BEST, False)
        if age:
            ruin(state)
    else:
        clear(state)


@kernel
def _raise_child(state: State, population: Population) -> None:
    """Improve the plan in hand and admit it. If it is infeasible, perhaps admit a repair too."""
    penalty, lost = state.penalty, state.control.episode_cost == math.inf
    descend(state)
    score = state.scores[admit(state, population)]
    take_note(state, score, 0)
    adapt_penalties(state, score, _URGENT_RISE if lost else _PENALTY_RISE, _PENALTY_FALL)
    usual = penalty.load, penalty.time, penalty.distance, penalty.stops
    repairs = _URGENT_REPAIRS if lost else int(uniform(state) < _REPAIR_CHANCE)
    while repairs and not score.feasible:
        adapt_penalties(state, score, _REPAIR_FACTOR, _REPAIR_FACTOR)
        descend(state)
        score, repairs = state.scores[CURRENT], repairs - 1
        measure(state, score)
        if score.feasible:
            admit(state, population)
            take_note(state, score, 0)
    penalty.load, penalty.time, penalty.distance, penalty.stops = usual


@kernel
def _polish_best(state: State, population: Population) -> None:
    """Rebuild a small part of the best plan, and admit the result if it is better."""
    penalty, score = state.penalty, state.scores[CURRENT]
    usual = penalty.load, penalty.time, penalty.distance, penalty.stops
    # At the usual penalties, violations would spread over the whole plan.
    adapt_penalties(state, score, _REPAIR_FACTOR, _REPAIR_FACTOR)
    load(state, BEST, True)
    ruin(state)
    recreate(state)
    descend(state)
    penalty.load, penalty.time, penalty.distance, penalty.stops = usual
    measure(state, score)
    take_note(state, score, 0)
    if state.control.best_at == state.control.iteration:
        admit(state, population)


@kernel
def evolve(state: State, population: Population) -> None:
    """One iteration."""
    control, best = state.control, state.scores[BEST]
    leading = control.episode_cost <= best.cost * (1 + NOISE)
    if leading and uniform(state) * len(state.sites) > _CROSSING_SITES:
        control.iteration += 1
        _polish_best(state, population)
    else:
        _conceive(state, population)
        recreate(state)
        control.iteration += 1
        _raise_child(state, population)
