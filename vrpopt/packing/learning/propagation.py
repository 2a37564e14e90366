"""Draw every consequence of the present bounds, and record the reason for each.

A function that returns False has met a conflict, or has run out of room.
"""

from vrpopt.jit import inlined, kernel
from vrpopt.packing.learning.state import (
    FULL,
    NONE,
    UNMARKED,
    Link,
    Search,
    Support,
    at_least,
    fails,
    holds,
    negation,
    value_of,
    view_of,
)

# A longer cycle is not recognised, and ends when it pushes a position out of its range.
LONGEST_CYCLE = 16
# The `last_used` of a nogood that is no longer watched.
FORGOTTEN = -1


@kernel
def imply(search: Search, literal: int, first: int, end: int, nogood: int) -> bool:
    """Make a literal hold that does not yet. The reason may include the literal's negation."""
    control, view = search.control, view_of(literal)
    if fails(search, literal):
        control.conflict_first, control.conflict_end = first, end
        control.contradicted = negation(literal)
        return False
    if control.events == len(search.events):
        control.outcome = FULL
        return False
    event = search.events[control.events]
    event.raised, event.value, event.old_value = view, value_of(literal), search.low[view]
    event.previous, event.level, event.needed = search.latest[view], control.level, UNMARKED
    event.first, event.end, event.nogood = first, end, nogood
    event.linked, event.source = False, NONE
    search.low[view], search.latest[view] = event.value, control.events
    control.events += 1
    return True


@inlined
def watch(search: Search, at: int, literal: int) -> None:
    watcher, view = search.watches[at], view_of(literal)
    watcher.literal, watcher.next = literal, search.first_watch[view]
    search.first_watch[view] = at


@inlined
def _give_reason(search: Search, literal: int) -> None:
    search.literals[search.control.reasons] = literal
    search.control.reasons += 1


@inlined
def _present_bound(search: Search, view: int) -> int:
    return at_least(view, search.low[view])


@kernel
def _visit_nogoods(search: Search, view: int) -> bool:
    before, at = NONE, search.first_watch[view]
    while at != NONE:
        watcher, other = search.watches[at], search.watches[at ^ 1].literal
        following, stays = watcher.next, True
        if holds(search, watcher.literal) and not fails(search, other):
            nogood = search.nogoods[at >> 1]
            stays = nogood.last_used != FORGOTTEN
            for place in range(nogood.first, nogood.end if stays else 0):
                literal = search.literals[place]
                if not holds(search, literal) and literal != other:
                    watch(search, at, literal)
                    stays = False
                    break
            if stays and not imply(search, negation(other), nogood.first, nogood.end, at >> 1):
                return False
        if stays:
            before = at
        elif before == NONE:
            search.first_watch[view] = following
        else:
            search.watches[before].next = following
        at = following
    return True


@kernel
def _imply_by_link(search: Search, literal: int, adjustable: int, other: int) -> bool:
    first = search.control.reasons
    _give_reason(search, adjustable)
    _give_reason(search, other)
    if not imply(search, literal, first, first + 2, NONE):
        return False
    search.events[search.control.events - 1].linked = True
    return True


@kernel
def _closes_cycle(search: Search, source: int, view: int, gate: int) -> bool:
    """Whether the view is about to push itself. Then the gates on the way are a conflict."""
    control = search.control
    first, earliest = control.reasons, search.levels[control.level].event
    while source >= earliest and control.reasons - first < LONGEST_CYCLE:
        event = search.events[source]
        if event.raised == view:
            control.conflict_first, control.conflict_end = first, control.reasons
            control.contradicted = gate
            return True
        if event.source == NONE:
            break
        _give_reason(search, search.literals[event.first + 1])
        source = event.source
    control.reasons = first
    return False


@kernel
def _push(search: Search, pusher: int, view: int, value: int, gate: int) -> bool:
    source = search.latest[pusher]
    if _closes_cycle(search, source, view, gate):
        return False
    if not _imply_by_link(search, at_least(view, value), _present_bound(search, pusher), gate):
        return False
    search.events[search.control.events - 1].source = source
    return True


@inlined
def _follow_link(search: Search, link: Link) -> bool:
    low, gate, threshold = search.low, view_of(link.gate), value_of(link.gate)
    most_excess = -low[gate ^ 1] - threshold
    if most_excess < 0:
        return True
    room = link.limit - low[link.one] - low[link.two]
    if room < most_excess:
        allowed = max(room, -1)
        weakened = at_least(link.one, low[link.one] - (allowed - room))
        limited = at_least(gate ^ 1, -threshold - allowed)
        if not _imply_by_link(search, limited, weakened, _present_bound(search, link.two)):
            return False
    if low[gate] < threshold:
        return True
    limit, opened = link.limit - (low[gate] - threshold), _present_bound(search, gate)
    for pusher, pushed in ((link.one, link.two ^ 1), (link.two, link.one ^ 1)):
        value = low[pusher] - limit
        if value > low[pushed] and not _push(search, pusher, pushed, value, opened):
            return False
    return True


@kernel
def _imply_by_support(search: Search, support: Support, literal: int) -> bool:
    first = search.control.reasons
    _give_reason(search, support.gate)
    for contact in range(support.first, support.end):
        along, across = search.contacts[contact, 0] ^ 1, search.contacts[contact, 1] ^ 1
        _give_reason(search, _present_bound(search, along))
        if search.low[along] < 0:
            _give_reason(search, _present_bound(search, across))
    return imply(search, literal, first, search.control.reasons, NONE)


@inlined
def _widest(search: Search, contact: int, axis: int) -> int:
    return -search.low[search.contacts[contact, axis] ^ 1]  # type: ignore[no-any-return]


@kernel
def _check_support(search: Search, support: Support) -> bool:
    spare = -support.area
    for contact in range(support.first, support.end):
        spare += _widest(search, contact, 0) * _widest(search, contact, 1)
    if spare < 0:
        return _imply_by_support(search, support, negation(support.gate))
    for contact in range(support.first, support.end if holds(search, support.gate) else 0):
        needed = _widest(search, contact, 0) * _widest(search, contact, 1) - spare
        for axis in range(2 if needed > 0 else 0):
            side = -(-needed // _widest(search, contact, 1 - axis))
            literal = at_least(search.contacts[contact, axis], side)
            if not holds(search, literal) and not _imply_by_support(search, support, literal):
                return False
    return True


@kernel
def propagate(search: Search) -> bool:
    """The cheapest kind of constraint goes first. Of a view's events, only the latest counts."""
    control = search.control
    while control.unfollowed:
        control.unfollowed -= 1
        if not _follow_link(search, search.links[control.unfollowed]):
            return False
    while True:
        if control.watched < control.events:
            view = search.events[control.watched].raised
            control.watched += 1
            if search.latest[view] < control.watched and not _visit_nogoods(search, view):
                return False
        elif control.followed < control.events:
            view = search.events[control.followed].raised
            control.followed += 1
            if search.latest[view] >= control.followed:
                continue
            for use in range(search.first_use[view], search.first_use[view + 1]):
                if not _follow_link(search, search.links[search.uses[use]]):
                    return False
        else:
            for at in range(control.supports):
                support = search.supports[at]
                if not fails(search, support.gate) and not _check_support(search, support):
                    return False
            if control.watched == control.events:
                return True
