"""`ga`: a hybrid genetic search (Vidal and others, 2012; Vidal, 2022)."""

import math

from vrpopt.chance import below, uniform
from vrpopt.heuristics.annealing import anneal
from vrpopt.heuristics.crossover import cross
from vrpopt.heuristics.descent import descend
from vrpopt.heuristics.plans import load, measure, take_note
from vrpopt.heuristics.population import (
    Population,
    admit,
    select_parent,
)
from vrpopt.heuristics.pricing import adapt_penalties, penalised
from vrpopt.heuristics.rebuilding import recreate, ruin, ruin_around
from vrpopt.heuristics.routes import clear
from vrpopt.heuristics.state import BEST, CURRENT, Score, State
from vrpopt.jit import inlined, kernel

_FOUNDERS = 30
# Given a start, one founder in so many descends from it.
_FOUNDERS_PER_SEED = 5
# Beyond this size, random founders take too long to breed into a good plan.
_MOST_SITES_FOR_RANDOM_FOUNDERS = 250
_ANNEALED_FOUNDERS = 12
# Plans up to this share dearer than the episode's best give their routes to the pool.
_POOL_MARGIN = 0.01
_POOLED_FIRST = 100
_MUTATION_CHANCE = 0.5
_REPAIR_CHANCE = 0.5
_REPAIR_FACTOR = 10.0
# These balance when two children in five keep a rule.
_PENALTY_RISE, _PENALTY_FALL = 1.02, 0.97
# With split delivery one child in four will do: a small overload is often shared away later.
_SPLIT_RISE, _SPLIT_FALL = 1.012, 0.96
# Until an episode's first feasible plan.
_URGENT_RISE, _URGENT_REPAIRS = 1.3, 3


@kernel
def _conceive(state: State, population: Population, age: int) -> None:
    """Take a new plan in hand: a founder early in an episode, and later a child."""
    if age == 0:
        for row in range(len(population.members)):
            population.members[row].alive = False
    if age >= _FOUNDERS:
        cross(state, population, select_parent(state, population), select_parent(state, population))
        if uniform(state) < _MUTATION_CHANCE:
            ruin_around(state, 1 + below(state, len(state.sites) - 1))
    elif state.control.seeded and age % _FOUNDERS_PER_SEED == 0:
        load(state, BEST, False)
        if age:
            ruin(state)
    else:
        clear(state)


@kernel
def _note(state: State, score: Score) -> None:
    """The first plans fill the pool. Later only good ones add to it, or it would overflow."""
    control = state.control
    good = penalised(state, score) <= control.episode_cost * (1 + _POOL_MARGIN)
    take_note(state, score, 0 if good or control.iteration <= _POOLED_FIRST else control.clock)


@kernel
def _raise_child(state: State, population: Population) -> None:
    """Improve the plan in hand and admit it. If it is infeasible, perhaps admit a repair too."""
    penalty, lost = state.penalty, state.control.episode_cost == math.inf
    descend(state)
    score = state.scores[admit(state, population)]
    _note(state, score)
    rise, fall = _PENALTY_RISE, _PENALTY_FALL
    if state.rules.splitting:
        rise, fall = _SPLIT_RISE, _SPLIT_FALL
    adapt_penalties(state, score, _URGENT_RISE if lost else rise, fall)
    usual = penalty.load, penalty.time, penalty.distance, penalty.stops
    repairs = _URGENT_REPAIRS if lost else int(uniform(state) < _REPAIR_CHANCE)
    while repairs and not score.feasible:
        adapt_penalties(state, score, _REPAIR_FACTOR, _REPAIR_FACTOR)
        descend(state)
        score, repairs = state.scores[CURRENT], repairs - 1
        measure(state, score)
        if score.feasible:
            admit(state, population)
            _note(state, score)
    penalty.load, penalty.time, penalty.distance, penalty.stops = usual


@inlined
def _annealing_length(state: State) -> int:
    """The iterations that go into an annealed founder; none if the founders are random."""
    sites = len(state.sites)
    if sites <= _MOST_SITES_FOR_RANDOM_FOUNDERS:
        return 0
    return sites * min(sites, 1000) // 3000


@kernel
def evolve(state: State, population: Population) -> None:
    """One iteration: a plan is made and improved, or a founder is annealed a little further."""
    control, length = state.control, _annealing_length(state)
    age = control.iteration - control.episode_began
    control.iteration += 1
    if 0 < age <= _ANNEALED_FOUNDERS * length:
        # Each founder is the last one, heated and cooled again.
        anneal(state, (age - 1) % length / length)
        if age % length:
            return
    else:
        _conceive(state, population, age)
        recreate(state)
    _raise_child(state, population)
