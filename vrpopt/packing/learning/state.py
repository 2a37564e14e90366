"""What the search works on: whole-number variables, and literals that bound them.

Variable v has two views: 2v is itself, and 2v + 1 its negative. So every bound is a lower bound,
and a literal says "this view is at least that value". Variable 0 is the constant 0.
"""

from typing import NamedTuple

import numpy as np

from vrpopt.jit import inlined
from vrpopt.problem.matrices import Flags, Floats, Ints
from vrpopt.records import Table, record, table

NONE = -1
RUNNING, SATISFIED, REFUTED, FULL = range(4)
UNMARKED = -(2**62)

_VIEW_BITS = 16
_VIEW_MASK = (1 << _VIEW_BITS) - 1
TRUE, FALSE = 0, 1 << _VIEW_BITS | 1  # 0 >= 0, and -0 >= 1

_EVENTS, _NOGOODS, _LEARNT_LITERALS = 20_000, 200_000, 4_000_000


class Event:
    """A bound that has risen, because the literals from `first` to `end` hold."""

    raised: int  # the view
    value: int
    old_value: int
    previous: int  # the view's event before this one
    level: int
    first: int
    end: int
    nogood: int  # that gave the reason, if one did
    # A link gave the reason, so a weaker value follows from a first literal weaker by as much.
    linked: bool
    source: int  # where a link has pushed one position from another: the latter's event
    needed: int  # the value that the conflict in hand rests on


class Link:
    """If the literal `gate` holds, two views and the gate's excess add up to at most `limit`."""

    gate: int
    one: int
    two: int
    limit: int


class Nogood:
    """Literals that cannot all hold."""

    first: int
    end: int
    last_used: int  # the number of the conflict


class Watch:
    """Each nogood has two, side by side. It implies nothing while neither's literal holds."""

    literal: int
    next: int


class Support:
    """If `gate` holds, the products of the contacts' two views add up to at least `area`."""

    gate: int
    area: int
    first: int
    end: int


class Level:
    """Where a decision's events and reasons begin, and how many events the conflict needs."""

    event: int
    reason: int
    marked: int


class Control:
    outcome: int
    variables: int
    choices: int
    links: int
    nogoods: int
    given: int  # the nogoods that were not learnt
    supports: int
    contacts: int
    events: int
    level: int
    # The events that have been shown to the nogoods, and to the links.
    watched: int
    followed: int
    unfollowed: int  # the links that have never been looked at
    # `literals` has the events' reasons at its start, and the nogoods from `first_kept` on.
    reasons: int
    first_kept: int
    kept: int
    draft: int  # the end of the nogood that is being written
    # These literals and `contradicted` all hold, but cannot.
    conflict_first: int
    conflict_end: int
    contradicted: int
    conflicts: int
    next_restart: int
    bump: float


class Search(NamedTuple):
    low: Ints  # of each view
    latest: Ints  # each view's last event
    first_watch: Ints
    first_use: Ints
    uses: Ints  # the links, grouped by their views
    learnt_in: Ints  # the last conflict whose nogood has the view
    activity: Floats  # of each variable
    phase: Flags
    choices: Ints  # the variables on whose "at least 1" the search decides
    literals: Ints
    contacts: Ints  # [contact, axis]
    links: Table[Link]
    nogoods: Table[Nogood]
    watches: Table[Watch]
    supports: Table[Support]
    events: Table[Event]
    levels: Table[Level]
    control: Control


def ints(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int64)


def new_search(variables: int, links: int, supports: int, longest_reason: int) -> Search:
    """Room for a model of this size. Pages that no question reaches take no memory."""
    assert 2 * variables <= _VIEW_MASK
    reasons = (_EVENTS + 2) * longest_reason
    return Search(
        low=ints(2 * variables),
        latest=ints(2 * variables),
        first_watch=ints(2 * variables),
        first_use=ints(2 * variables + 1),
        uses=ints(3 * links),
        learnt_in=ints(2 * variables),
        activity=np.zeros(variables),
        phase=np.zeros(variables, dtype=bool),
        choices=ints(variables),
        literals=ints(reasons + _LEARNT_LITERALS),
        contacts=ints(variables, 2),
        links=table(Link, links),
        nogoods=table(Nogood, _NOGOODS),
        watches=table(Watch, 2 * _NOGOODS),
        supports=table(Support, supports),
        events=table(Event, _EVENTS),
        levels=table(Level, _EVENTS + 2),
        control=record(Control, first_kept=reasons),
    )


@inlined
def at_least(view: int, value: int) -> int:
    return value << _VIEW_BITS | view


@inlined
def view_of(literal: int) -> int:
    return literal & _VIEW_MASK


@inlined
def value_of(literal: int) -> int:
    return literal >> _VIEW_BITS


@inlined
def negation(literal: int) -> int:
    return at_least(view_of(literal) ^ 1, 1 - value_of(literal))


@inlined
def holds(search: Search, literal: int) -> bool:
    return bool(search.low[view_of(literal)] >= value_of(literal))


@inlined
def fails(search: Search, literal: int) -> bool:
    return bool(search.low[view_of(literal) ^ 1] > -value_of(literal))
