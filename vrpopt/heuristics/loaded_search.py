"""The one compiled entry of both searches with loading, which share most of their code."""

import math

from vrpopt.heuristics.loaded_genetic import begin_child_step, end_child_step
from vrpopt.heuristics.loaded_odds import adapt_caution, draw_threshold
from vrpopt.heuristics.loaded_routes import room_for_a_step, settle
from vrpopt.heuristics.loaded_state import Haul
from vrpopt.heuristics.loaded_tabu import begin_walk_step
from vrpopt.heuristics.plans import may_go_on, measure, take_note
from vrpopt.heuristics.population import Population
from vrpopt.heuristics.pricing import adapt_penalties
from vrpopt.heuristics.routes import assign, route_span
from vrpopt.heuristics.state import BEST
from vrpopt.jit import by_reference, entry, inlined, kernel

# The search returns to Python after about so many nanoseconds.
_SLICE_WORK = 15_000_000
# The logarithm of the factor by which the price of an absence moves in one annealing.
_RISE, _URGENT_RISE, _FALL = 10.0, 50.0, 2.0
_MOST_PRICE_FACTOR = 1e9


@kernel
def _adapt_prices(haul: Haul) -> None:
    """Score the kept plan, and raise the price of what is wrong with it."""
    state, score, pace = haul.state, haul.score, haul.scales.pace
    measure(state, score)
    # These balance when three plans in four keep a rule.
    adapt_penalties(state, score, 1 + 1.5 * pace, 1 - 0.5 * pace)
    for index in range(route_span(state)):
        if state.routes[index].violated or state.routes[index].stops == 0:
            assign(state, index, state.routes[index].kind)
    complete = score.length == len(haul.guests) - 1
    score.feasible &= complete
    # Absences grow cheaper while there are none, which opens paths between tight plans.
    rise = (_URGENT_RISE if state.control.episode_cost == math.inf else _RISE) / haul.scales.steps
    for site in range(1, len(haul.guests)):
        guest = haul.guests[site]
        if complete:
            guest.price /= 1 + _FALL / haul.scales.steps
        elif not guest.kept and guest.price < _MOST_PRICE_FACTOR * guest.first_price:
            guest.price *= 1 + rise


@inlined
def _has_room(haul: Haul) -> bool:
    bay, (questions, spots) = haul.bay, room_for_a_step(haul)
    has_slots = 2 * (bay.control.entries + questions) <= len(bay.entries)
    return has_slots and bay.control.spots + spots <= len(bay.spots)


@entry
def advance_loaded(whole_haul: Haul, whole_population: Population, until: int) -> None:
    """Run `ga`, or with a population of size 0 `tabu`. This can return between any two steps."""
    haul, population = by_reference(whole_haul), by_reference(whole_population)
    state, progress, meter = haul.state, haul.progress, haul.bay.control
    best, last_work = state.scores[BEST], meter.work + _SLICE_WORK
    while meter.work < last_work and _has_room(haul) and may_go_on(state, until):
        if population.size:
            since, limit = begin_child_step(haul, population)
        else:
            since, limit = begin_walk_step(haul)
        work = meter.work
        kept = settle(haul, since, limit)
        adapt_caution(haul, meter.work - work)
        draw_threshold(haul)
        meter.work += haul.scales.step_work
        _adapt_prices(haul)
        if kept:
            take_note(state, haul.score, since)

        progress.step += 1
        # Reaching its number of vehicles ends an episode, and so the iteration too.
        arrived = best.feasible and best.vehicles <= state.control.vehicle_goal
        last = arrived or progress.step == progress.steps
        if population.size:
            end_child_step(haul, population, last)
        if last:
            progress.step = 0
            state.control.iteration += 1
