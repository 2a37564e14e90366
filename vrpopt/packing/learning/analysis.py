"""Learn a nogood from a conflict, and go back to where it implies something.

This is the first-UIP scheme over bounds, as in lazy clause generation (Ohrimenko, Stuckey and
Codish), with each bound weakened to what the conflict needs of it.
"""

from vrpopt.jit import inlined, kernel
from vrpopt.packing.learning.propagation import FORGOTTEN, imply, watch
from vrpopt.packing.learning.state import (
    FULL,
    NONE,
    REFUTED,
    TRUE,
    UNMARKED,
    Event,
    Search,
    at_least,
    negation,
    value_of,
    view_of,
)


@kernel
def backtrack(search: Search, level: int) -> None:
    control = search.control
    if level >= control.level:
        return
    begin = search.levels[level + 1]
    for at in range(control.events - 1, begin.event - 1, -1):
        event = search.events[at]
        search.low[event.raised], search.latest[event.raised] = event.old_value, event.previous
        if event.raised & 1 == 0 or event.value >= 0:
            search.phase[event.raised >> 1] = event.raised & 1 == 0
    control.events = control.watched = control.followed = begin.event
    control.reasons, control.level = begin.reason, level


@kernel
def keep_draft(search: Search) -> int:
    """Make a nogood of the draft, watching its first two literals. One alone is not kept."""
    control = search.control
    first, at = control.kept, control.nogoods
    if control.draft - first < 2:
        control.draft = first
        return NONE
    nogood = search.nogoods[at]
    nogood.first, nogood.end, nogood.last_used = first, control.draft, control.conflicts
    for side in range(2):
        watch(search, 2 * at + side, search.literals[first + side])
    control.kept, control.nogoods = control.draft, at + 1
    return at


@inlined
def _reason(search: Search, event: Event, place: int) -> int:
    """One literal of the reason for the event's needed value."""
    literal: int = search.literals[place]
    if view_of(literal) == event.raised ^ 1:
        return TRUE
    if event.linked and place == event.first:
        return at_least(view_of(literal), value_of(literal) - (event.value - event.needed))
    return literal


@kernel
def _mark(search: Search, literal: int) -> None:
    """Note that the conflict rests on the event that made this literal hold."""
    at, value = search.latest[view_of(literal)], value_of(literal)
    while at != NONE and search.events[at].old_value >= value:
        at = search.events[at].previous
    if at == NONE or search.events[at].level == 0:
        return
    event = search.events[at]
    if event.needed == UNMARKED:
        search.levels[event.level].marked += 1
        search.activity[event.raised >> 1] += search.control.bump
    event.needed = max(event.needed, value)


@inlined
def _unmark(search: Search, event: Event) -> None:
    event.needed = UNMARKED
    search.levels[event.level].marked -= 1


@inlined
def _is_marked_or_given(search: Search, literal: int) -> bool:
    at, value = search.latest[view_of(literal)], value_of(literal)
    while at != NONE and search.events[at].level > 0:
        event = search.events[at]
        if event.needed >= value:
            return True
        if event.old_value < value:
            return False
        at = event.previous
    return True


@kernel
def _follows_from_earlier_marks(search: Search, at: int) -> bool:
    """Later events are unmarked by now, so no two can be dropped for each other's sake."""
    event = search.events[at]
    if at == search.levels[event.level].event:
        return False
    for place in range(event.first, event.end):
        literal = _reason(search, event, place)
        if view_of(literal) == event.raised or not _is_marked_or_given(search, literal):
            return False
    return True


@kernel
def _first_cut_point(search: Search) -> int:
    """Replace marked events by their reasons, until the latest is alone on its level."""
    control = search.control
    _mark(search, control.contradicted)
    for place in range(control.conflict_first, control.conflict_end):
        _mark(search, search.literals[place])
    for at in range(control.events - 1, NONE, -1):
        event = search.events[at]
        if event.needed == UNMARKED:
            continue
        if search.levels[event.level].marked == 1:
            return at
        if event.nogood != NONE and search.nogoods[event.nogood].last_used != FORGOTTEN:
            search.nogoods[event.nogood].last_used = control.conflicts
        for place in range(event.first, event.end):
            _mark(search, _reason(search, event, place))
        _unmark(search, event)
    return NONE


@kernel
def learn(search: Search) -> None:
    control = search.control
    control.conflicts += 1
    cut_point = _first_cut_point(search)
    if cut_point == NONE:
        control.outcome = REFUTED
        return
    if control.nogoods == len(search.nogoods) or control.kept + cut_point >= len(search.literals):
        control.outcome = FULL
        return
    first, level = control.kept, 0
    for at in range(cut_point, search.levels[1].event - 1, -1):
        event = search.events[at]
        if event.needed == UNMARKED:
            continue
        has_stronger = search.learnt_in[event.raised] == control.conflicts
        if at == cut_point or not (has_stronger or _follows_from_earlier_marks(search, at)):
            search.learnt_in[event.raised] = control.conflicts
            search.literals[control.draft] = at_least(event.raised, event.needed)
            control.draft += 1
            level = max(level, 0 if at == cut_point else event.level)
        _unmark(search, event)
    backtrack(search, level)
    nogood = keep_draft(search)
    imply(search, negation(search.literals[first]), first, control.kept, nogood)
