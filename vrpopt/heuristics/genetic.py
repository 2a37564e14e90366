"""`ga`: a hybrid genetic search (Vidal and others, 2012; Vidal, 2022)."""

from vrpopt.heuristics.chance import uniform
from vrpopt.heuristics.crossover import cross
from vrpopt.heuristics.descent import descend
from vrpopt.heuristics.driver import Driver, has_vehicles, starting_state
from vrpopt.heuristics.plans import load, may_go_on, measure, take_note
from vrpopt.heuristics.population import (
    MEMBERS,
    Population,
    admit,
    new_population,
    select_parent,
)
from vrpopt.heuristics.pricing import adapt_penalties
from vrpopt.heuristics.rebuilding import recreate, ruin
from vrpopt.heuristics.routes import clear
from vrpopt.heuristics.state import BEST, CURRENT, State
from vrpopt.jit import by_reference, entry, kernel
from vrpopt.problem.run import Budget, Run

_FOUNDERS = 30
_MUTATION_CHANCE = 0.5
_REPAIR_CHANCE = 0.5
_REPAIR_FACTOR = 10.0
# These balance when two children in five keep a rule.
_PENALTY_RISE, _PENALTY_FALL = 1.02, 0.97
# Until the first feasible plan.
_URGENT_RISE = 1.3


def run_ga(run: Run, budget: Budget) -> None:
    """Search until the run or the budget ends. An iteration makes and improves one plan."""
    if not has_vehicles(run.instance):
        return
    state = starting_state(run, members=MEMBERS)
    population, customers = new_population(state), len(run.instance.customers)
    patience = min(60 + 5 * customers**2, 60 * customers)
    Driver(run, budget, state, lambda until: evolve(state, population, until)).search(patience)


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
    elif control.seeded and age % 5 == 0:
        load(state, BEST, False)
        if age:
            ruin(state)
    else:
        clear(state)
    recreate(state)


@entry
def evolve(whole_state: State, whole_population: Population, until: int) -> None:
    state, population = by_reference(whole_state), by_reference(whole_population)
    control, penalty = state.control, state.penalty
    while may_go_on(state, until):
        _conceive(state, population)
        control.iteration += 1
        lost = not state.scores[BEST].feasible
        repairs = 3 if lost else int(uniform(state) < _REPAIR_CHANCE)
        descend(state)
        score = state.scores[admit(state, population)]
        take_note(state, score, 0)
        adapt_penalties(state, score, _URGENT_RISE if lost else _PENALTY_RISE, _PENALTY_FALL)
        usual = penalty.load, penalty.time, penalty.distance, penalty.stops
        while repairs and not score.feasible:
            adapt_penalties(state, score, _REPAIR_FACTOR, _REPAIR_FACTOR)
            descend(state)
            score, repairs = state.scores[CURRENT], repairs - 1
            measure(state, score)
            if score.feasible:
                admit(state, population)
                take_note(state, score, 0)
        penalty.load, penalty.time, penalty.distance, penalty.stops = usual
