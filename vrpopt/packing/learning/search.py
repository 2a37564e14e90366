"""Decide, propagate and learn, until every constraint holds or none can."""

from vrpopt.jit import by_reference, entry, kernel
from vrpopt.packing.learning.analysis import backtrack, learn
from vrpopt.packing.learning.propagation import FORGOTTEN, imply, propagate
from vrpopt.packing.learning.state import (
    NONE,
    RUNNING,
    SATISFIED,
    TRUE,
    Search,
    at_least,
    holds,
    negation,
)

_BUMP_GROWTH, _LARGEST_BUMP = 1.05, 1e100
_CONFLICTS_A_RESTART = 100
# A longer nogood is forgotten once so many conflicts have made no use of it.
_SHORT_NOGOOD, _IDLE_CONFLICTS = 5, 2000


@kernel
def _most_active_choice(search: Search) -> int:
    literal, most = TRUE, -1.0
    for at in range(search.control.choices):
        variable = search.choices[at]
        undecided = (search.low[2 * variable] < 1) & (search.low[2 * variable + 1] < 0)
        if undecided & (search.activity[variable] > most):
            literal, most = at_least(2 * variable, 1), search.activity[variable]
            if not search.phase[variable]:
                literal = negation(literal)
    return literal


@kernel
def _wider_contact(search: Search) -> int:
    """A step towards enough area, for a support that the least contacts do not meet."""
    low = search.low
    for at in range(search.control.supports):
        support = search.supports[at]
        area, literal, widest_range = 0, TRUE, 0
        for contact in range(support.first, support.end):
            area += low[search.contacts[contact, 0]] * low[search.contacts[contact, 1]]
            for axis in range(2):
                view = search.contacts[contact, axis]
                if -low[view ^ 1] - low[view] > widest_range:
                    widest_range = -low[view ^ 1] - low[view]
                    literal = at_least(view, low[view] + (widest_range + 1) // 2)
        if holds(search, support.gate) and area < support.area:
            return literal
    return TRUE


@kernel
def _decide(search: Search) -> None:
    """With nothing left to decide, the lower bounds are a solution."""
    control, literal = search.control, _most_active_choice(search)
    if literal == TRUE:
        literal = _wider_contact(search)
    if literal == TRUE:
        control.outcome = SATISFIED
        return
    control.level += 1
    level = search.levels[control.level]
    level.event, level.reason, level.marked = control.events, control.reasons, 0
    imply(search, literal, 0, 0, NONE)


@kernel
def _restart(search: Search) -> None:
    control = search.control
    backtrack(search, 0)
    control.next_restart = control.conflicts + _CONFLICTS_A_RESTART
    for at in range(control.given, control.nogoods):
        nogood = search.nogoods[at]
        idle = control.conflicts - nogood.last_used > _IDLE_CONFLICTS
        if idle and nogood.end - nogood.first > _SHORT_NOGOOD:
            nogood.last_used = FORGOTTEN
    if control.bump > _LARGEST_BUMP:
        for variable in range(control.variables):
            search.activity[variable] /= control.bump
        control.bump = 1.0


@entry
def advance(whole_search: Search, conflicts: int) -> int:
    """Go on for at most so many conflicts, and give the outcome."""
    search = by_reference(whole_search)
    control = search.control
    pause = control.conflicts + conflicts
    while control.outcome == RUNNING and control.conflicts < pause:
        if not propagate(search):
            if control.outcome == RUNNING:
                learn(search)
            control.bump *= _BUMP_GROWTH
        elif control.conflicts >= control.next_restart:
            _restart(search)
        else:
            _decide(search)
    return control.outcome
