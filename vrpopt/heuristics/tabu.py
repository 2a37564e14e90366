"""`tabu`: a granular tabu search (Toth and Vigo, 2003)."""

import math

from vrpopt.chance import below
from vrpopt.heuristics.descent import descend, scan_visit
from vrpopt.heuristics.moves import forbid_cut_arcs, make_choice
from vrpopt.heuristics.plans import load, measure, take_note
from vrpopt.heuristics.pricing import adapt_penalties
from vrpopt.heuristics.rebuilding import recreate, ruin
from vrpopt.heuristics.routes import clear, reprice, total_cost
from vrpopt.heuristics.state import BEST, CURRENT, NOISE, NONE, State
from vrpopt.jit import kernel

_NEIGHBOURS = 10
_PENALTY_RISE, _PENALTY_FALL = 1.1, 0.9
# The most iterations between two shakes. Shakes are also what shares split customers anew.
_WALK, _WALK_WHEN_SPLITTING = 200, 10


@kernel
def _step(state: State) -> bool:
    """Make the best move that is not tabu, even if it raises the cost. False if there is none."""
    control, choice = state.control, state.choice
    reprice(state)
    choice.found, choice.delta = False, math.inf
    # A tabu move is allowed if it leads below the episode's best cost.
    known = control.episode_cost < math.inf
    control.aspiration = control.episode_cost * (1 - NOISE) - total_cost(state)
    control.aspiration = control.aspiration if known else -math.inf
    control.tabu_active = True
    for u in range(len(state.scan_order)):
        if state.visits[u].route != NONE:
            scan_visit(state, u, _NEIGHBOURS, NONE, False)
    control.tabu_active = False
    if not choice.found:
        return False
    forbid_cut_arcs(state)
    make_choice(state)
    return True


@kernel
def _shake(state: State, age: int) -> None:
    """Begin an episode, or rebuild a part of the best plan or of the plan in hand."""
    control, best = state.control, state.scores[BEST]
    if age == 0 and not control.seeded:
        clear(state)
    elif age == 0 or (control.episode_cost <= best.cost * (1 + NOISE) and below(state, 2)):
        load(state, BEST, False)
    if age:
        ruin(state)
    recreate(state)


@kernel
def walk(state: State) -> None:
    """One iteration."""
    control, score = state.control, state.scores[CURRENT]
    length = _WALK_WHEN_SPLITTING if state.rules.splitting else min(_WALK, 2 * len(state.sites))
    age, since = control.iteration - control.episode_began, control.clock
    due = age % length == 0 and control.iteration - control.improved_at >= length // 2
    if age == 0 or due or not _step(state):
        _shake(state, age)
        descend(state)
    control.iteration += 1
    measure(state, score)
    take_note(state, score, since)
    adapt_penalties(state, score, _PENALTY_RISE, _PENALTY_FALL)
