"""The compiled entries of the searches with loading. They are two, so `ga` compiles no moves."""

import math

from vrpopt.heuristics.loaded.genetic import begin_child_step, end_child_step
from vrpopt.heuristics.loaded.odds import draw_threshold, steered
from vrpopt.heuristics.loaded.prospecting import prospect
from vrpopt.heuristics.loaded.routes import room_for_a_step, settle
from vrpopt.heuristics.loaded.state import Haul
from vrpopt.heuristics.loaded.tabu import begin_walk_step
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
# The packer's work for each unit of prospecting's own, and how fast caution steers towards it.
_PROSPECTING_PACKING_SHARE, _PROSPECTING_PACE = 5.0, 0.002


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


@kernel
def _prospect(haul: Haul) -> None:
    progress, meter, began = haul.progress, haul.bay.control, haul.bay.control.work
    draw_threshold(haul, progress.prospecting_caution)
    prospect(haul)
    own_work = haul.scales.step_work // 6
    share = (meter.work - began) / (_PROSPECTING_PACKING_SHARE * own_work)
    progress.prospecting_caution = steered(progress.prospecting_caution, _PROSPECTING_PACE, share)
    meter.work += own_work
    progress.prospecting -= meter.work - began


@inlined
def _may_step(haul: Haul, last_work: int, until: int) -> bool:
    bay, (questions, spots) = haul.bay, room_for_a_step(haul)
    has_slots = 2 * (bay.control.entries + questions) <= len(bay.entries)
    has_room = has_slots and bay.control.spots + spots <= len(bay.spots)
    return has_room and bay.control.work < last_work and may_go_on(haul.state, until)


@kernel
def _end_step(haul: Haul, since: int, limit: float) -> bool:
    """Keep or undo the changes made `since` a time. True if that ends the iteration."""
    state, progress, meter = haul.state, haul.progress, haul.bay.control
    best, work = state.scores[BEST], meter.work
    kept = settle(haul, since, limit)
    share = (meter.work - work) / (progress.packing_share * haul.scales.step_work)
    progress.caution = steered(progress.caution, 0.3 * haul.scales.pace, share)
    meter.work += haul.scales.step_work
    _adapt_prices(haul)
    if kept:
        take_note(state, haul.score, since)
    progress.step += 1
    # Reaching its number of vehicles ends an episode, and so the iteration too.
    arrived = best.feasible and best.vehicles <= state.control.vehicle_goal
    last = arrived or progress.step == progress.steps
    if last:
        progress.step = 0
        state.control.iteration += 1
    return last


@entry
def advance_loaded(whole_haul: Haul, whole_population: Population, until: int) -> None:
    """Run `ga`. This can return between any two steps, and does at the end of prospecting."""
    haul, population = by_reference(whole_haul), by_reference(whole_population)
    progress, last_work = haul.progress, haul.bay.control.work + _SLICE_WORK
    while _may_step(haul, last_work, until):
        if progress.prospecting > 0:
            _prospect(haul)
            if progress.prospecting <= 0:
                return
        else:
            draw_threshold(haul, progress.caution)
            since, limit = begin_child_step(haul, population)
            end_child_step(haul, population, _end_step(haul, since, limit))


@entry
def walk_loaded(whole_haul: Haul, until: int) -> None:
    """Run `tabu`. This can return between any two steps."""
    haul = by_reference(whole_haul)
    last_work = haul.bay.control.work + _SLICE_WORK
    while _may_step(haul, last_work, until):
        draw_threshold(haul, haul.progress.caution)
        since, limit = begin_walk_step(haul)
        _end_step(haul, since, limit)
