"""`tabu` with loading: the best move that promises to load, and annealing as the shake."""

import math

from vrpopt.chance import below
from vrpopt.heuristics.loaded.odds import add_between, begin_question, end_question, odds
from vrpopt.heuristics.loaded.rebuilding import begin_annealing, propose_rebuild
from vrpopt.heuristics.loaded.routes import plan_cost
from vrpopt.heuristics.loaded.state import Haul
from vrpopt.heuristics.moves import Stretch, forbid_cut_arcs, make_choice
from vrpopt.heuristics.neighbourhood import scan_pair
from vrpopt.heuristics.plans import load
from vrpopt.heuristics.routes import clear
from vrpopt.heuristics.state import BEST, NOISE, NONE
from vrpopt.jit import kernel

# The iterations from one shake to the next.
WALK = 30
_NEIGHBOURS = 10
# Nanoseconds for each customer.
_SCAN_WORK = 2500
_SHAKE_HEAT = 0.6


@kernel
def _is_promising(haul: Haul, hole: Stretch, filling: Stretch, kind: int) -> bool:
    """Whether a route is worth loading with one stretch in place of another, of any route."""
    visits = haul.state.visits
    route = haul.state.routes[visits[hole.before].route]
    begin_question(haul, kind)
    add_between(haul, route.start, visits[hole.before].next, False)
    add_between(haul, filling.before, filling.after, filling.flip)
    rest = hole.after
    if visits[filling.before].route == visits[hole.before].route:
        add_between(haul, visits[hole.after].prev, visits[filling.before].next, False)
        add_between(haul, hole.before, hole.after, hole.flip)
        rest = filling.after
    add_between(haul, visits[rest].prev, route.end, False)
    end_question(haul)
    return odds(haul) >= haul.progress.threshold


@kernel
def _choice_is_promising(haul: Haul) -> bool:
    choice, visits = haul.state.choice, haul.state.visits
    a = Stretch(choice.before_a, choice.after_a, choice.flip_a)
    b = Stretch(choice.before_b, choice.after_b, choice.flip_b)
    within = visits[a.before].route == visits[b.before].route
    return _is_promising(haul, a, b, choice.kind_a) and (
        within or _is_promising(haul, b, a, choice.kind_b)
    )


@kernel
def _choose_move(haul: Haul) -> None:
    """Leave the best promising move that is not tabu in `state.choice`."""
    state, choice, visits = haul.state, haul.state.choice, haul.state.visits
    least, best = math.inf, (NONE, NONE)
    for u in range(len(state.scan_order)):
        for rank in range(min(_NEIGHBOURS, state.neighbours.shape[1])):
            near = state.sites[state.neighbours[visits[u].site, rank]].first_visit
            if visits[u].route == NONE or visits[near].route == NONE or near == u:
                continue
            for v in (near, visits[near].prev):
                choice.found, choice.delta = False, least
                if v == near or visits[v].site == 0:
                    scan_pair(state, u, v)
                if choice.found and _choice_is_promising(haul):
                    least, best = choice.delta, (u, v)
    choice.found, choice.delta = False, math.inf
    if best[0] != NONE:
        scan_pair(state, best[0], best[1])


@kernel
def _propose_move(haul: Haul) -> float:
    """Make a move, even if it raises the cost. Returns the most that the plan may then cost."""
    state, control = haul.state, haul.state.control
    known = control.episode_cost < math.inf
    control.aspiration = (
        control.episode_cost * (1 - NOISE) - plan_cost(haul) if known else -math.inf
    )
    # The moves know nothing of holds, so they must leave each route its vehicle.
    for kind in range(len(state.kinds)):
        haul.trucks[kind].free, state.kinds[kind].free = state.kinds[kind].free, 0
    control.tabu_active = True
    _choose_move(haul)
    control.tabu_active = False
    for kind in range(len(state.kinds)):
        state.kinds[kind].free = haul.trucks[kind].free
    if state.choice.found:
        forbid_cut_arcs(state)
        make_choice(state)
    haul.bay.control.work += _SCAN_WORK * len(state.sites)
    return plan_cost(haul) * (1 + NOISE)


@kernel
def _begin_shake(haul: Haul, age: int) -> None:
    """Begin an episode, or go back to the best plan, or go on with the plan in hand."""
    state, control = haul.state, haul.state.control
    steps, idle = haul.scales.steps // 2 + 1, control.iteration - control.improved_at
    begin_annealing(haul, steps, idle // WALK, age == 0 or control.episode_cost < math.inf)
    leading = state.scores[BEST].feasible and control.episode_cost <= state.scores[BEST].cost * (
        1 + NOISE
    )
    if age == 0 and not control.seeded:
        clear(state)
    elif age == 0 or (leading and below(state, 2)):
        load(state, BEST, False)


@kernel
def begin_walk_step(haul: Haul) -> tuple[int, float]:
    """Change the plan in hand. Returns the time before that, and the most that it may cost."""
    control, progress = haul.state.control, haul.progress
    age, since = control.iteration - control.episode_began, control.clock
    if age % WALK:
        progress.steps = 1
        return since, _propose_move(haul)
    if progress.step == 0:
        _begin_shake(haul, age)
        return NONE, math.inf
    heat = _SHAKE_HEAT * (1 - progress.step / progress.steps)
    return since, propose_rebuild(haul, heat * haul.scales.temperature)
