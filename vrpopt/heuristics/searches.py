"""Run `ga` or `tabu` on an instance."""

from vrpopt.heuristics.driver import Driver, fleet_is_usable, starting_state
from vrpopt.heuristics.genetic import evolve
from vrpopt.heuristics.islands import search_side_by_side
from vrpopt.heuristics.loaded.genetic import POPULATION
from vrpopt.heuristics.loaded.setup import loaded_driver
from vrpopt.heuristics.loaded.tabu import WALK
from vrpopt.heuristics.plans import may_go_on
from vrpopt.heuristics.population import MEMBERS, Population, new_population
from vrpopt.heuristics.state import State
from vrpopt.heuristics.tabu import walk
from vrpopt.jit import by_reference, entry
from vrpopt.problem.run import Budget, Run

# Smaller searches end before a thread pays. Larger ones need one long search, not several.
_ISLAND_SIZES = range(40, 501)


def run_ga(run: Run, budget: Budget) -> None:
    """Search until the run or the budget ends. An iteration makes and improves one plan."""
    if not fleet_is_usable(run.instance):
        return
    customers = len(run.instance.customers)
    if run.instance.loading is not None:
        state = starting_state(run, members=MEMBERS)
        loaded_driver(run, budget, state, POPULATION).search(4 + customers // 4)
        return
    # With an iteration limit, the plan must not depend on the number of cores.
    islands = run.workers if budget.iterations is None and customers in _ISLAND_SIZES else 1
    drivers = [_island(run, budget, number) for number in range(islands)]
    search_side_by_side(drivers, min(30 + customers**2, 350 + 5 * customers))


def _island(run: Run, budget: Budget, number: int) -> Driver:
    state = starting_state(run, members=MEMBERS, stream=number)
    population = new_population(state)
    return Driver(run, budget, state, lambda until: advance(state, population, until))


def run_tabu(run: Run, budget: Budget) -> None:
    """Search until the run or the budget ends. An iteration makes one move, or one shake."""
    if not fleet_is_usable(run.instance):
        return
    state, customers = starting_state(run), len(run.instance.customers)
    if run.instance.loading is not None:
        loaded_driver(run, budget, state, 0).search(WALK * (4 + customers // 2))
        return
    nobody = new_population(state, 0)
    patience = min(100 + 5 * customers**2, 1500 + 25 * customers)
    Driver(run, budget, state, lambda until: advance(state, nobody, until)).search(patience)


@entry
def advance(whole_state: State, whole_population: Population, until: int) -> None:
    """One entry serves both searches, so that their local search is compiled once."""
    state, population = by_reference(whole_state), by_reference(whole_population)
    while may_go_on(state, until):
        if population.size:
            evolve(state, population)
        else:
            walk(state)
